import type { MailSetup } from '../channels/channel';
import { sendMessage } from '../channels/channels';
import { MINUTE, SECOND } from '../core/duration';
import type { Log } from '../core/log';
import { parseMonitor } from '../probes/monitors';
import { isPolled, runCheck, type CheckEnvironment } from '../probes/run';
import { ATTEMPT_TIMEOUT_MS } from './alerts/courier';
import { dispatch } from './alerts/dispatcher';
import type { Links } from './alerts/links';
import { Outbox } from './alerts/outbox';
import { Checker } from './checker';
import { EvidenceKeeper } from './evidence-keeper';
import { Follower } from './follower';
import { rollUp } from './history/roll-up';
import { checksAtOnce } from './limits';
import { Loop } from './loop';
import { createMutex } from './mutex';
import { Recorder } from './recorder';
import { sweep } from './retention';
import { MARK_EVERY_MS, RunLog } from './runs';
import { monotonicClock } from './scheduler';
import { watchSlos } from './slos';
import type { Store } from './store';
import { Windows } from './windows';

const FOLLOW_EVERY_MS = 250;
/** Between two portions of background work, so that checks keep their timing. */
const BREATHER_MS = 50;
/** The engine is unhealthy if it has not read the database for this long. */
const SILENT_AFTER_MS = 5 * SECOND;

export interface EngineOptions {
  store: Store;
  log: Log;
  links: Links;
  environment: CheckEnvironment;
  mail: MailSetup;
  keepChecks: number;
  /** An outside service to call while all is well, so that it notices when Perseid stops. */
  watchdog?: { url: string; interval: number };
}

export interface Engine {
  isHealthy(): boolean;
  /** Writes out what is pending. */
  stop(): Promise<void>;
}

async function callWatchdog(url: string, environment: CheckEnvironment, log: Log): Promise<void> {
  const config = parseMonitor({ url });
  const check = isPolled(config) ? await runCheck(config, environment) : undefined;
  if (check?.state !== 'up') log.warn({ cause: check?.reason }, 'The watchdog could not be called');
}

/** Wires the parts together and starts them. Resolves once every monitor is scheduled. */
export async function startEngine({
  store,
  log,
  links,
  environment,
  mail,
  keepChecks,
  watchdog,
}: EngineOptions): Promise<Engine> {
  const now = (): Date => new Date();
  const [exclusively, windows, runs] = [createMutex(), new Windows(), new RunLog()];
  let followedAt = -Infinity;

  function reread(ids: string[]): void {
    follower.reread(ids);
    following.wake();
  }

  const sendEnvironment = { network: environment.network, mail, timeout: ATTEMPT_TIMEOUT_MS };
  const outbox = new Outbox(
    { store, links, now, send: (config, message) => sendMessage(config, message, sendEnvironment) },
    log,
  );
  const dispatching = new Loop(
    'Dispatching alerts',
    SECOND / 2,
    log,
    async (): Promise<number | undefined> => {
      const found = await dispatch({
        store,
        links,
        now,
        recheck: (id) => checker.checkSoon(id),
        onAlerts: () => outbox.wake(),
      });
      return found ? 0 : undefined;
    },
  );
  const recorder = new Recorder(store, log, exclusively, {
    onConflict: reread,
    onTransitions: () => dispatching.wake(),
  });
  const evidence = new EvidenceKeeper(store);
  const keepingEvidence = new Loop('Writing evidence', 2 * SECOND, log, async () =>
    (await evidence.write()) ? BREATHER_MS : undefined,
  );
  const checker = new Checker({
    clock: monotonicClock,
    capacity: checksAtOnce(),
    recorder,
    windows,
    check: (config) => runCheck(config, environment),
    reread: (id) => reread([id]),
    onCheck: (monitor, check) => evidence.note(monitor, check) && keepingEvidence.wake(),
  });
  const follower = new Follower(store, checker, windows, exclusively);
  const following = new Loop('Following edits', FOLLOW_EVERY_MS, log, async () => {
    await follower.catchUp();
    followedAt = performance.now();
  });
  const isHealthy = (): boolean =>
    performance.now() - followedAt < SILENT_AFTER_MS && !recorder.isFailing && !dispatching.isFailing;

  // Marked apart from the writing, which may hang while the database is away and checks go on.
  const marking = setInterval(() => runs.mark(), MARK_EVERY_MS / 2);
  runs.mark();
  await follower.catchUp();
  followedAt = performance.now();

  const loops = [
    following,
    dispatching,
    keepingEvidence,
    new Loop('Rolling up history', MINUTE, log, async () =>
      (await rollUp(store, Date.now())) ? BREATHER_MS : undefined,
    ),
    new Loop('Watching SLOs', 10 * MINUTE, log, () => watchSlos(store, links)),
    new Loop('Recording that Perseid runs', MARK_EVERY_MS, log, () => runs.write(store)),
    new Loop('Removing old data', 10 * MINUTE, log, async () =>
      (await sweep(store, keepChecks, Date.now())) ? SECOND : undefined,
    ),
  ];
  if (watchdog) {
    loops.push(
      new Loop('Calling the watchdog', watchdog.interval, log, async () =>
        isHealthy() ? callWatchdog(watchdog.url, environment, log) : undefined,
      ),
    );
  }
  for (const loop of [...loops, outbox]) loop.wake();

  return {
    isHealthy,
    async stop() {
      checker.stop();
      clearInterval(marking);
      runs.mark();
      const stopping = [...loops, outbox].map((loop) => loop.stop());
      await Promise.all([
        recorder.stop(),
        runs.write(store),
        keepingEvidence.stop().then(() => evidence.write()),
        ...stopping,
      ]);
    },
  };
}
