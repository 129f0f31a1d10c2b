// The background work that one server does for all: alerts, and the upkeep of history.
import { MINUTE, SECOND } from '../core/duration';
import type { Log } from '../core/log';
import type { CourierDeps } from './alerts/courier';
import { dispatch, untilNextDue } from './alerts/dispatcher';
import { Outbox } from './alerts/outbox';
import type { Holdings } from './cluster/parts';
import { announceEdits, CHECK_NOW } from '../db/signals';
import { compactionOf } from './recording/compaction';
import { rollUp } from './history/roll-up';
import { silenceWatch, WATCH_EVERY_MS } from './agents/silence';
import { Loop, patientBreather } from '../jobs/loop';
import { lullOf } from '../jobs/idleness';
import { sweep } from './history/retention';
import { watchSlos } from '../features/slos/standing';

interface DutyDeps extends Omit<CourierDeps, 'now'> {
  log: Log;
  holdings: Holdings;
  keepChecks: number;
  /** Told when checks have been asked for, which may be this server's. */
  onRecheck: () => void;
}

interface Duties {
  isFailing(): boolean;
  dispatchNow(): void;
  stop(): Promise<void>;
}

export function startDuties(deps: DutyDeps): Duties {
  const { store, log, links, send, holdings, keepChecks, onRecheck } = deps;
  const now = (): Date => new Date();
  const lull = lullOf(store);
  const outbox = new Outbox({ store, links, now, send }, log, () => holdings.isOnDuty('alerts'));

  async function recheck(ids: string[]): Promise<void> {
    const requests = ids.map((id) => CHECK_NOW + id);
    await announceEdits(store, requests);
    onRecheck();
  }
  async function dispatchRound(): Promise<number | undefined> {
    if (!(await dispatch({ store, links, now, recheck, onAlerts: () => outbox.wake() })))
      return lull.isOn ? untilNextDue(store, now()) : undefined;
    lull.stir();
    return 0;
  }
  const breather = patientBreather();
  const rollUpRound = async (): Promise<number | undefined> =>
    (await rollUp(store, Date.now())) ? breather() : undefined;
  const sweepRound = async (): Promise<number | undefined> =>
    (await sweep(store, keepChecks, Date.now())) ? SECOND : undefined;
  const sloRound = (): Promise<number> => watchSlos(store, links);

  const dispatching = new Loop(
    'Dispatching alerts',
    SECOND / 2,
    log,
    holdings.during('alerts', dispatchRound),
  ).restingIn(lull);
  const loops = [
    dispatching,
    outbox,
    new Loop('Watching SLOs', 10 * MINUTE, log, holdings.during('alerts', sloRound)),
    new Loop(
      'Watching agents',
      WATCH_EVERY_MS,
      log,
      holdings.during('alerts', silenceWatch(store, links)),
    ).restingIn(lull),
    new Loop('Compacting checks', 10 * SECOND, log, holdings.during('history', compactionOf(store))),
    new Loop('Rolling up history', MINUTE, log, holdings.during('history', rollUpRound)),
    new Loop('Removing old data', 10 * MINUTE, log, holdings.during('history', sweepRound)),
  ];
  for (const loop of loops) loop.wake();
  return {
    isFailing: () => dispatching.isFailing,
    dispatchNow() {
      // The duty may be another server's.
      lull.stir();
      dispatching.wake();
    },
    stop: async () => void (await Promise.all(loops.map((loop) => loop.stop()))),
  };
}
