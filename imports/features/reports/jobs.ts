import { SECOND } from '../../core/duration';
import type { Holdings } from '../../engine/cluster/parts';
import { Loop } from '../../jobs/loop';
import { lullOf } from '../../jobs/idleness';
import { mailNext } from './mailer';
import { makeNext } from './maker';
import type { ReportParts } from './deps';
import { queueScheduled } from './queue';

/** Makes one report at a time. Mail has a loop of its own, so a hanging mail server holds up no report. */
export function startReporter(parts: ReportParts, holdings: Holdings): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const mailing = new Loop('Mailing reports', 2 * SECOND, parts.log, async () =>
    holdings.isOnDuty('reports') && (await mailNext(parts)) ? 0 : undefined,
  );
  const making = new Loop('Making reports', SECOND, parts.log, async () => {
    if (!holdings.isOnDuty('reports')) return undefined;
    await queueScheduled(parts.store, parts.now());
    if (!(await makeNext(parts, stopping.signal))) return undefined;
    mailing.wake();
    return 0;
  });
  for (const loop of [making, mailing]) loop.restingIn(lullOf(parts.store)).wake();
  return {
    async stop() {
      stopping.abort();
      await Promise.all([making.stop(), mailing.stop()]);
    },
  };
}
