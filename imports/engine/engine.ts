import type { MailSetup } from '../channels/channel';
import { sendMessage } from '../channels/channels';
import { SECOND } from '../core/duration';
import type { Log } from '../core/log';
import { parseMonitor } from '../probes/monitors';
import { isPolled, runCheck, type CheckEnvironment } from '../probes/run';
import { ATTEMPT_TIMEOUT_MS, type CourierDeps } from './alerts/courier';
import type { Links } from './alerts/links';
import { startChecking, type Checking } from './checking';
import { JobBoard } from './cluster/job-board';
import { catchUpWithLeases } from './cluster/leases';
import type { Holdings } from './cluster/parts';
import { REPORT_EVERY_MS, type Roster } from './cluster/roster';
import { Sharing } from './cluster/sharing';
import { WakeRelay } from './cluster/wake-relay';
import { DatabaseWatch } from './database-watch';
import type { ChannelDocument } from '../db/documents';
import { startDuties } from './duties';
import { Loop } from '../jobs/loop';
import { lullOf } from '../jobs/idleness';
import type { Store } from '../db/store';
import { warningsAbout } from './warnings';

/** The engine is unhealthy if it has not written to the database for this long. */
const SILENT_AFTER_MS = 7 * SECOND;
/** For a server that is alone. Others would too soon take it for silent. */
const REPORT_IN_LULL_MS = 3 * SECOND;
const IDLE = { monitors: 0, checksPerSecond: 0, delayMs: 0, backlog: 0 };

interface EngineDeps {
  store: Store;
  log: Log;
  links: Links;
  environment: CheckEnvironment;
  mail: MailSetup;
  holdings: Holdings;
  roster: Roster;
  keepChecks: number;
  /** With it, `holdings` are shared out among all the servers of the database. */
  redisUrl?: string;
  readFreeSpace: () => Promise<number | undefined>;
  /** An outside service to call while all is well, so that it notices when Perseid stops. */
  watchdog?: { url: string; interval: number };
}

export interface Engine {
  isHealthy(): boolean;
  warnings(): string[];
  /** Checks that wait to be written, right now. */
  backlog(): number;
  /** Hands its work over, and writes out what is pending. */
  stop(): Promise<void>;
}

async function callWatchdog(url: string, { environment, log }: EngineDeps): Promise<void> {
  const config = parseMonitor({ url });
  const check = isPolled(config) ? await runCheck(config, environment) : undefined;
  if (check?.state !== 'up') log.warn({ cause: check?.reason }, 'The watchdog could not be called');
}

async function startWork(deps: EngineDeps, send: CourierDeps['send']): Promise<Checking> {
  let catchUp = (): void => {};
  const duties = startDuties({ ...deps, send, onRecheck: () => catchUp() });
  const checking = await startChecking({ ...deps, onTransitions: duties.dispatchNow });
  catchUp = checking.catchUp;
  return {
    ...checking,
    isHealthy: () => checking.isHealthy() && !duties.isFailing(),
    stop: async () => void (await Promise.all([checking.stop(), duties.stop()])),
  };
}

async function startSharing(deps: EngineDeps): Promise<Sharing | undefined> {
  const { redisUrl, roster, links } = deps;
  if (!redisUrl || roster.role === 'web') return undefined;
  await catchUpWithLeases(deps.store);
  // Named after the database, so that two installs can share one Redis.
  const board = await JobBoard.open(redisUrl, `perseid-${links.installId}`, roster.id);
  return new Sharing({ ...deps, board });
}

/** Wires the parts together and starts them. Without Redis, it resolves once every monitor is scheduled. */
export async function startEngine(deps: EngineDeps): Promise<Engine> {
  const { store, log, environment, mail, holdings, roster, watchdog } = deps;
  const send: CourierDeps['send'] = (config, message, timeout = ATTEMPT_TIMEOUT_MS) =>
    sendMessage(config, message, { network: environment.network, mail, timeout });
  const work = roster.role === 'web' ? undefined : await startWork(deps, send);
  const sharing = await startSharing(deps);

  const lull = lullOf(store);
  const relay = new WakeRelay(store, log, roster);
  let reportedAt = -Infinity;
  async function report(): Promise<number | undefined> {
    const vitals = work?.takeVitals() ?? IDLE;
    await roster.report({
      ...vitals,
      parts: holdings.parts,
      usesRedis: sharing !== undefined,
      redisFault: sharing?.redisFault,
    });
    reportedAt = performance.now();
    relay.noteCompany();
    return roster.others().length > 0 ? REPORT_EVERY_MS : undefined;
  }
  await report();
  const isWriting = (): boolean => performance.now() - reportedAt < SILENT_AFTER_MS;
  const isHealthy = (): boolean => isWriting() && (work?.isHealthy() ?? true);
  const readChannels = (): Promise<ChannelDocument[]> => store.channels.find().toArray();
  const watch = new DatabaseWatch({ ...deps, lull, server: roster.name, isWriting, readChannels, send });

  const loops = [
    new Loop('Reporting on this server', REPORT_EVERY_MS, log, report).restingIn(lull, REPORT_IN_LULL_MS),
  ];
  if (watchdog && work) {
    const call = async (): Promise<void> => (isHealthy() ? callWatchdog(watchdog.url, deps) : undefined);
    loops.push(new Loop('Calling the watchdog', watchdog.interval, log, call));
  }
  for (const loop of loops) loop.wake();

  return {
    isHealthy,
    warnings: () => [...warningsAbout(roster.servers), ...(watch.warning ? [watch.warning] : [])],
    backlog: () => work?.backlog() ?? 0,
    async stop() {
      watch.stop();
      await sharing?.leave(() => work?.hasMonitors() ?? false);
      await Promise.all([work?.stop(), relay.stop(), ...loops.map((loop) => loop.stop())]);
      await roster.remove();
    },
  };
}
