import { formatDuration, MINUTE, plural, SECOND } from '../duration';
import { hasPassed, lookAgain, note, openIncident, send } from './steps';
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

/** Counts an outage that has ended in its spell, if it is part of one. The spell's incident stays open. */
export function addToSpell(
  decision: Decision,
  outage: Trouble,
  endedAt: Date,
  { monitor }: Situation,
): boolean {
  const flapping = decision.watch.flapping.outage;
  const startsSpell = !flapping?.spell && outage.heldBy === 'flapping';
  if (!flapping?.announced || !(outage.inSpell || startsSpell)) return false;
  const { incidentId = outage.id, outages = 0, downMs = 0 } = flapping.spell ?? {};
  const length = endedAt.getTime() - outage.since.getTime();
  const spell = (flapping.spell = { incidentId, outages: outages + 1, downMs: downMs + length, endedAt });
  const reason = `${plural(spell.outages, 'outage')} of ${formatDuration(spell.downMs)} in all. The latest: ${outage.reason}`;
  decision.effects.push({ kind: 'spell', title: `${monitor.name} is flapping`, reason, ...spell });
  return true;
}

/** Closes the spell's incident. An outage that goes on gets one of its own. */
export function endSpell(decision: Decision, situation: Situation): void {
  const { outage, flapping } = decision.watch;
  const spell = flapping.outage?.spell;
  if (!spell) return;
  const text = `Stopped flapping after ${plural(spell.outages, 'outage')}`;
  note(decision, spell.incidentId, { id: 'settled', at: spell.endedAt, kind: 'resolved', text });
  delete flapping.outage?.spell;
  if (!outage?.inSpell) return;
  openIncident(decision, outage, situation);
  delete outage.inSpell;
  // Whatever holds it from now on is noted on the new incident.
  delete outage.heldBy;
}

export function settleIfSteady(decision: Decision, kind: TroubleKind, situation: Situation): void {
  const { flapping, state } = decision.watch;
  const { announced, changedAt } = flapping[kind] ?? {};
  if (!announced || !changedAt) return;
  if (state !== 'paused' && !hasPassed(decision, situation.now, changedAt, settleMs(situation))) return;
  send(decision, settledAlert(situation, kind, announced, state), announced.told);
  if (kind === 'outage') endSpell(decision, situation);
  delete flapping[kind];
}
