import { DateTime } from 'luxon';
import { z } from 'zod';
import { DAY, MINUTE } from './duration';
import { field } from './fields';
import type { Period } from './uptime';
import { duration, id, line, prose, timeZone } from './values';
import { instantOf } from './wall-clock';

const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

const localTime = z
  .string()
  .trim()
  .transform((text) => text.replace(' ', 'T'))
  .refine(
    (text) => /^\d{4}-\d\d-\d\dT/.test(text) && DateTime.fromISO(text).isValid,
    'Must be a date and time such as 2027-01-31T02:30',
  )
  .describe('A date and time in `timeZone`, such as 2027-01-31T02:30.');

export const maintenanceSchema = z
  .strictObject({
    title: field(line(200), { label: 'Title' }),
    monitors: field(z.array(id).max(10_000).default([]), {
      label: 'Monitors',
      widget: 'references',
      source: 'monitors',
      alternative: 'tags',
    }),
    tags: field(z.array(line(60)).max(50).default([]), { label: 'And all monitors tagged', widget: 'tags' }),
    start: field(localTime, { label: 'Start', widget: 'datetime' }),
    timeZone: field(timeZone.default('UTC'), { label: 'Time zone', widget: 'timeZone' }),
    duration: field(duration(MINUTE / 60, 366 * DAY), {
      label: 'Length',
      placeholder: '2h',
      widget: 'duration',
    }),
    repeat: field(z.enum(['once', 'daily', 'weekly', 'monthly']).default('once'), { label: 'Repeat' }),
    weekdays: field(z.array(z.enum(WEEKDAYS)).max(7).optional(), {
      label: 'On',
      help: "For a weekly window. The start's own day, if none is chosen.",
    }),
    publicTitle: field(line(200).optional(), {
      label: 'Public title',
      help: 'With this or a public text, the window is announced on the status pages that show its monitors.',
      section: 'Status pages',
    }),
    publicText: field(prose(5000).optional(), {
      label: 'Public text',
      help: 'Markdown.',
      widget: 'textarea',
      isProse: true,
      section: 'Status pages',
    }),
  })
  .superRefine(({ monitors, tags, repeat, weekdays }, context) => {
    const problem = (name: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [name], message });
    if (monitors.length + tags.length === 0) problem('monitors', 'Name at least one monitor or tag');
    if (weekdays?.length && repeat !== 'weekly') problem('weekdays', 'Only a weekly window takes this');
  });

export type MaintenanceWindow = z.output<typeof maintenanceSchema>;

/** Wall-clock time is held as if it were UTC, where adding hours and days meets no clock change. */
function wallClock(time: DateTime): DateTime {
  return time.setZone('utc', { keepLocalTime: true });
}

function firstStart({ start, timeZone: zone }: MaintenanceWindow): DateTime {
  const hasOffset = /(Z|T.*[+-]\d\d(:?\d\d)?)$/i.test(start);
  return hasOffset ? wallClock(DateTime.fromISO(start, { zone })) : DateTime.fromISO(start, { zone: 'utc' });
}

function occurrence(wall: DateTime, { duration: length, timeZone: zone }: MaintenanceWindow): Period {
  const from = instantOf(wall, zone);
  const wasSkipped = !wallClock(DateTime.fromMillis(from, { zone })).equals(wall);
  return { from, to: wasSkipped ? from + length : instantOf(wall.plus(length), zone) };
}

function startsOn(day: DateTime, first: DateTime, { repeat, weekdays = [] }: MaintenanceWindow): boolean {
  if (repeat === 'monthly') return day.day === Math.min(first.day, day.daysInMonth ?? first.day);
  if (repeat !== 'weekly') return true;
  return weekdays.length > 0
    ? weekdays.some((name) => WEEKDAYS.indexOf(name) + 1 === day.weekday)
    : day.weekday === first.weekday;
}

/** The occurrence that is under way at `now`, or else the next. A recurring one starts and ends by the local clock. */
export function currentOrNext(window: MaintenanceWindow, now: number): Period | undefined {
  if (window.repeat === 'once') {
    const from = DateTime.fromISO(window.start, { zone: window.timeZone }).toMillis();
    return now < from + window.duration ? { from, to: from + window.duration } : undefined;
  }
  const first = firstStart(window);
  const daysToSkip = Math.max(0, Math.floor((now - window.duration - first.toMillis()) / DAY) - 1);
  for (let day = first.plus({ days: daysToSkip }); ; day = day.plus({ days: 1 })) {
    const period = startsOn(day, first, window) ? occurrence(day, window) : undefined;
    if (period && period.to > now) return period;
  }
}
