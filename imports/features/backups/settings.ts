import { z } from 'zod';
import { cronExpression } from '../../core/cron';
import { DAY, HOUR, SECOND } from '../../core/duration';
import { objectStore } from '../../core/storage';
import { duration, line, timeZone, wholeNumber } from '../../core/values';

export const backupSettings = z
  .strictObject({
    store: objectStore,
    interval: duration(SECOND, 366 * DAY).optional(),
    cron: cronExpression.optional(),
    timeZone: timeZone.optional(),
    keep: wholeNumber(1, 10_000).default(7),
    timeout: duration(SECOND, DAY).default(HOUR),
    /** Names or ids. */
    channels: z.array(line(200)).max(50).optional(),
  })
  .superRefine(({ interval, cron, timeZone: zone }, context) => {
    const problem = (name: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [name], message });
    if (interval && cron) problem('interval', 'Give an interval or a cron schedule, not both');
    if (zone && !cron) problem('timeZone', 'Only a cron schedule takes this');
  });

export type BackupSettings = z.output<typeof backupSettings>;
