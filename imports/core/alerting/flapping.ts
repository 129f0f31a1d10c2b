import { MINUTE, SECOND } from '../duration';
import { hasPassed, lookAgain, note, send } from './steps';
import type { Decision, Situation, Trouble, TroubleKind } from './types';
import { flappingAlert, settledAlert } from './wording';

/** This many troubles within the window are flapping. */
const FLAPPING_STARTS = 4;

function windowMs({ monitor }: Situation): number {
  return Math.max(10 * MINUTE, 20 * monitor.interval);
}

function settleMs({ monitor }: Situation): number {
  return Math.min(Math.max(30 * SECOND, 5 * monitor.interval), 30 * MINUTE);
}

/** Counts the start of a trouble or, without `start`, its end. */
export function countChange(
  { watch }: Decision,
  kind: TroubleKind,
  situation: Situation,
  start?: Date,
): void {
  const known = watch.flapping[kind];
  const earlier = known?.starts ?? [];
  const starts = start
    ? [...earlier.filter((time) => start.getTime() - time.getTime() <= windowMs(situation)), start]
    : earlier;
  watch.flapping[kind] = { ...known, starts: starts.slice(-FLAPPING_STARTS), changedAt: situation.now };
}

/** Whether the trouble is one of many. The first time that it is, `channels` are told so. */
export function isFlapping(
  decision: Decision,
  kind: TroubleKind,
  trouble: Trouble,
  situation: Situation,
  channels: string[],
): boolean {
  const flapping = decision.watch.flapping[kind];
  if (!flapping || (!flapping.announced && flapping.starts.length < FLAPPING_STARTS)) return false;
  if (!flapping.announced) {
    // A trouble that was held back may have been steady for a long time by now.
    if (situation.now.getTime() - flapping.changedAt.getTime() >= settleMs(situation)) return false;
    flapping.announced = { id: trouble.id, since: flapping.starts[0] ?? trouble.since, told: channels };
    send(decision, flappingAlert(situation, kind, trouble, flapping.starts), channels);
    lookAgain(decision, flapping.changedAt, settleMs(situation));
  }
  if (kind === 'outage' && trouble.heldBy !== 'flapping') {
    note(decision, trouble.id, {
      id: 'flapping',
      at: situation.now,
      kind: 'held',
      text: 'Alerts are held while the monitor is flapping',
    });
  }
  trouble.heldBy = 'flapping';
  return true;
}

export function settleIfSteady(decision: Decision, kind: TroubleKind, situation: Situation): void {
  const { flapping, state } = decision.watch;
  const { announced, changedAt } = flapping[kind] ?? {};
  if (!announced || !changedAt) return;
  if (state !== 'paused' && !hasPassed(decision, situation.now, changedAt, settleMs(situation))) return;
  send(decision, settledAlert(situation, kind, announced, state), announced.told);
  delete flapping[kind];
}
