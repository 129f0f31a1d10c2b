// Covers a range with the coarsest data that fits it, so that each check counts exactly once.
import { DAY, HOUR } from '../../core/duration';
import type { StoredTally, Tally } from '../../core/tally';
import { floorTo, type Period } from '../../core/uptime';
import type { DayDocument } from '../../db/documents';
import type { Store } from '../../db/store';
import { freshBucketsOf, readChecks, type StoredCheck } from '../recording/check-store';
import { keysWithin, withBuckets } from './roll-up';

/** Three days at one check a second are fewer. */
const MAX_RAW_CHECKS = 300_000;

type RollUp = Period & { tally: StoredTally };

type Piece = RollUp | (Period & { check: StoredCheck });

type Grain = 'check' | 'hour' | 'day';

export function addPiece(tally: Tally, piece: Piece): Tally {
  return 'check' in piece ? tally.add(piece.check) : tally.merge(piece.tally);
}

/** One step of a chart. */
export interface Slot extends Period, ReturnType<Tally['latency']> {
  checks: number;
  failed: number;
}

export function slotOf(tally: Tally, step: Period, range: Period): Slot {
  const [from, to] = [Math.max(step.from, range.from), Math.min(step.to, range.to)];
  return { from, to, checks: tally.checks, failed: tally.failed, ...tally.latency() };
}

function toPieces(rollUps: DayDocument[], size: number): RollUp[] {
  return rollUps.map(({ _id, tally }) => ({
    from: _id.start.getTime(),
    to: _id.start.getTime() + size,
    tally,
  }));
}

function widen({ from, to }: Period, size: number): Period {
  return { from: floorTo(from, size), to: floorTo(to + size - 1, size) };
}

/** Whole hours, with the checks that are not rolled up yet. The buckets are read first, so a roll-up in between loses none. */
async function hoursOf(store: Store, monitorId: string, range: Period): Promise<RollUp[]> {
  const fresh = await freshBucketsOf(store, monitorId, range);
  const stored = await store.hours.find(keysWithin(monitorId, range)).toArray();
  const byStart = new Map(
    [...stored, ...withBuckets(stored, fresh)].map((hour) => [hour._id.start.getTime(), hour]),
  );
  return toPieces([...byStart.values()], HOUR);
}

/** Prefers `finer` data. Where a roll-up holds more checks, the finer data has expired, and the roll-up is used. */
function finestOf(finer: Piece[], rollUps: RollUp[], size: number): Piece[] {
  const counts = new Map<number, number>();
  for (const piece of finer) {
    const start = floorTo(piece.from, size);
    counts.set(start, (counts.get(start) ?? 0) + ('check' in piece ? 1 : piece.tally.checks));
  }
  const needed = rollUps.filter(({ from, tally }) => tally.checks > (counts.get(from) ?? 0));
  const replaced = new Set(needed.map(({ from }) => from));
  return [...needed, ...finer.filter(({ from }) => !replaced.has(floorTo(from, size)))];
}

async function byCheck(store: Store, monitorId: string, range: Period): Promise<Piece[]> {
  const whole = widen(range, HOUR);
  const hours = await store.hours.find(keysWithin(monitorId, whole)).toArray();
  if (hours.reduce((sum, { tally }) => sum + tally.checks, 0) > MAX_RAW_CHECKS)
    return hoursOf(store, monitorId, whole);
  const checks: Piece[] = [];
  for await (const check of readChecks(store, monitorId, whole))
    checks.push({ from: check.fired.getTime(), to: check.fired.getTime() + 1, check });
  return finestOf(checks, toPieces(hours, HOUR), HOUR);
}

/** Reads whole days, so that the counts can be compared with the daily roll-ups. */
async function belowDay(store: Store, monitorId: string, range: Period, grain: Grain): Promise<Piece[]> {
  const wholeDays = widen(range, DAY);
  const days = await store.days.find(keysWithin(monitorId, wholeDays)).toArray();
  const cutHours = [range.from, range.to]
    .filter((edge) => edge % HOUR !== 0)
    .map((edge) => widen({ from: edge, to: edge }, HOUR));
  const detailed =
    grain === 'check'
      ? [widen(range, HOUR)]
      : [...new Map(cutHours.map((hour) => [hour.from, hour])).values()];
  const [hours, checks] = await Promise.all([
    hoursOf(store, monitorId, wholeDays),
    Promise.all(detailed.map((part) => byCheck(store, monitorId, part))),
  ]);
  const uncut = hours.filter(({ from }) => !detailed.some((part) => from >= part.from && from < part.to));
  return finestOf([...uncut, ...checks.flat()], toPieces(days, DAY), DAY);
}

/** Whole days, with the checks that are not rolled up yet. */
async function daysOf(store: Store, monitorId: string, range: Period): Promise<Piece[]> {
  const fresh = await freshBucketsOf(store, monitorId, range);
  const unsettled = new Set(fresh.map(({ _id }) => floorTo(_id.start.getTime(), DAY)));
  const days = await store.days.find(keysWithin(monitorId, range)).toArray();
  const pieces: Piece[][] = [toPieces(days, DAY).filter(({ from }) => !unsettled.has(from))];
  for (const from of unsettled)
    pieces.push(await belowDay(store, monitorId, { from, to: from + DAY }, 'hour'));
  return pieces.flat();
}

async function byDay(store: Store, monitorId: string, range: Period): Promise<Piece[]> {
  const inner = { from: floorTo(range.from + DAY - 1, DAY), to: floorTo(range.to, DAY) };
  if (inner.from >= inner.to) return belowDay(store, monitorId, range, 'hour');
  const edges = [
    { from: range.from, to: inner.from },
    { from: inner.to, to: range.to },
  ].filter(({ from, to }) => from < to);
  const pieces = await Promise.all([
    daysOf(store, monitorId, inner),
    ...edges.map((edge) => belowDay(store, monitorId, edge, 'hour')),
  ]);
  return pieces.flat();
}

/** The pieces that overlap `range`. They stick out of it only where the finer data has expired. */
export async function piecesOf(
  store: Store,
  monitorId: string,
  range: Period,
  grain: Grain,
): Promise<Piece[]> {
  if (range.from >= range.to) return [];
  const pieces = await (grain === 'day'
    ? byDay(store, monitorId, range)
    : belowDay(store, monitorId, range, grain));
  return pieces.filter(({ from, to }) => to > range.from && from < range.to);
}
