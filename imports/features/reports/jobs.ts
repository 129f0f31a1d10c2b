import { SECOND } from '../../core/duration';
import type { Holdings } from '../../engine/cluster/parts';
import { Loop } from '../../jobs/loop';
import { lullOf } from '../../jobs/idleness';
import { mailNext } from './mailer';
import { makeNext } from './maker';
import type { ReportDeps } from './deps';
import { queueScheduled } from './queue';

/** Makes one report at a time. Mail has a loop of its own, so a hanging mail server holds up no report. */
export function startReporter(deps: ReportDeps, holdings: Holdings): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const mailing = new Loop('Mailing reports', 2 * SECOND, deps.log, async () =>
    holdings.isOnDuty('reports') && (await mailNext(deps)) ? 0 : undefined,
  );
  const making = new Loop('Making reports', SECOND, deps.log, async () => {
    if (!holdings.isOnDuty('reports')) return undefined;
    await queueScheduled(deps.store, deps.now());
    if (!(await makeNext(deps, stopping.signal))) return undefined;
    mailing.wake();
    return 0;
  });
  for (const loop of [making, mailing]) loop.restingIn(lullOf(deps.store)).wake();
  return {
    async stop() {
      stopping.abort();
      await Promise.all([making.stop(), mailing.stop()]);
    },
  };
}
