// Wires together what checks this server's monitors and records the results.
import { SECOND } from '../../core/duration';
import type { Log } from '../../core/log';
import type { CheckEnvironment } from '../../probes/run';
import { CheckThread } from './thread';
import threadProgram from './thread/worker.ts?program';
import { Checker } from './checker';
import { fractionOf, type Holdings } from '../cluster/parts';
import type { Vitals } from '../../db/documents/cluster';
import { EvidenceKeeper } from '../recording/evidence-keeper';
import { Follower } from './follower';
import { checksAtOnce } from '../limits';
import { Agents } from '../agents/agents';
import { BREATHER_MS, Loop } from '../../jobs/loop';
import { lullOf } from '../../jobs/idleness';
import { createMutex } from '../../jobs/mutex';
import { Recorder } from '../recording/recorder';
import { MARK_EVERY_MS, MARK_IN_LULL_MS, RunLog } from '../recording/runs';
import { monotonicClock } from './scheduler';
import type { Store } from '../../db/store';
import { Windows } from './windows';

const FOLLOW_EVERY_MS = 250;
const FOLLOW_IN_LULL_MS = 4 * SECOND;
/** It is unhealthy if it has not read the database for this long. */
const SILENT_AFTER_MS = FOLLOW_IN_LULL_MS + 5 * SECOND;

interface CheckingDeps {
  store: Store;
  log: Log;
  environment: CheckEnvironment;
  holdings: Holdings;
  onTransitions: () => void;
}

export interface Checking {
  isHealthy(): boolean;
  /** Since the last call. */
  takeVitals(): Omit<Vitals, 'parts'>;
  backlog(): number;
  hasMonitors(): boolean;
  /** Reads the edits now. */
  catchUp(): void;
  /** Writes out what is pending. */
  stop(): Promise<void>;
}

/** Resolves once every monitor that this server holds is scheduled. */
export async function startChecking(deps: CheckingDeps): Promise<Checking> {
  const { store, log, environment, holdings, onTransitions } = deps;
  const [exclusively, windows, agents, runs] = [createMutex(), new Windows(), new Agents(), new RunLog()];
  let followedAt = -Infinity;

  function reread(ids: string[]): void {
    follower.reread(ids);
    following.wake();
  }
  async function follow(): Promise<number> {
    await follower.catchUp();
    followedAt = performance.now();
    return windows.untilNextChange(Date.now());
  }

  const recorder = new Recorder(store, log, exclusively, { onConflict: reread, onTransitions }, () =>
    fractionOf(holdings.parts),
  );
  const evidence = new EvidenceKeeper(store);
  const keepingEvidence = new Loop('Writing evidence', 2 * SECOND, log, async () =>
    (await evidence.write()) ? BREATHER_MS : undefined,
  );
  const thread = new CheckThread(threadProgram, environment.network.settings, log);
  const checker = new Checker({
    ...{ clock: monotonicClock, capacity: checksAtOnce(), recorder, windows, agents },
    check(config, weight) {
      const answer = thread.check(config, weight);
      // For the metric of this thread's stalls, which is exact only while it is watched.
      void answer.then(environment.stalls.watch());
      return answer;
    },
    room: () => thread.room(),
    reread: (id) => reread([id]),
    onCheck: (monitor, check) => evidence.note(monitor, check) && keepingEvidence.wake(),
  });
  const follower = new Follower({ store, checker, windows, agents, holdings, exclusively });
  const following = new Loop('Following edits', FOLLOW_EVERY_MS, log, follow).restingIn(
    lullOf(store),
    FOLLOW_IN_LULL_MS,
  );

  // Marked apart from the writing, which may hang while the database is away and checks go on.
  const mark = (): unknown => holdings.parts.length > 0 && runs.mark();
  const marking = setInterval(mark, MARK_EVERY_MS / 2);
  mark();
  await follow();
  const writingRuns = new Loop('Recording that Perseid runs', MARK_EVERY_MS, log, () =>
    runs.write(store),
  ).restingIn(lullOf(store), MARK_IN_LULL_MS);
  const loops = [following, keepingEvidence, writingRuns];
  for (const loop of loops) loop.wake();

  return {
    isHealthy: () =>
      performance.now() - followedAt < SILENT_AFTER_MS && !recorder.isFailing && thread.isWorking,
    takeVitals: () => ({ monitors: checker.monitors.size, backlog: recorder.backlog, ...checker.takePace() }),
    backlog: () => recorder.backlog,
    hasMonitors: () => checker.monitors.size > 0,
    catchUp: () => following.wake(),
    async stop() {
      const stopping = loops.map((loop) => loop.stop());
      checker.stop();
      clearInterval(marking);
      mark();
      await Promise.all([
        recorder.stop(),
        runs.write(store),
        keepingEvidence.stop().then(() => evidence.write()),
        ...stopping,
      ]).finally(() => thread.stop());
    },
  };
}
