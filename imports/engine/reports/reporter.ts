import { SECOND } from '../../core/duration';
import { Loop } from '../loop';
import { mailNext } from './mailer';
import { makeNext } from './maker';
import type { ReportParts } from './parts';
import { queueScheduled } from './queue';

/** Makes one report at a time. Mail has a loop of its own, so a hanging mail server holds up no report. */
export function startReporter(parts: ReportParts): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const mailing = new Loop('Mailing reports', 2 * SECOND, parts.log, async () =>
    (await mailNext(parts)) ? 0 : undefined,
  );
  const making = new Loop('Making reports', SECOND, parts.log, async () => {
    await queueScheduled(parts.store, parts.now());
    if (!(await makeNext(parts, stopping.signal))) return undefined;
    mailing.wake();
    return 0;
  });
  making.wake();
  mailing.wake();
  return {
    async stop() {
      stopping.abort();
      await Promise.all([making.stop(), mailing.stop()]);
    },
  };
}
