// The only module that knows how raw checks are packed: a document for each monitor and ten minutes,
// with a line of JSON for each check. A late check lands in the document of its own time.
import { PHASES, type Check, type CheckState } from '../core/check';
import { MINUTE } from '../core/duration';
import type { Period } from '../core/uptime';
import type { CheckBucket } from './documents';
import type { Store } from './store';

const BUCKET_MS = 10 * MINUTE;
const STATES: CheckState[] = ['up', 'degraded', 'down', 'unknown'];

export type StoredCheck = Omit<Check, 'certificate'>;

type Line = [
  offset: number,
  state: number,
  duration: number,
  phases: number[],
  status: number,
  expected: string,
  code: string,
  reason: string,
  location?: string,
];

/** A check, ready to be written. */
export interface PackedCheck {
  monitorId: string;
  start: number;
  line: string;
}

export function packCheck(monitorId: string, check: StoredCheck): PackedCheck {
  const fired = check.fired.getTime();
  const start = fired - (fired % BUCKET_MS);
  const phases = PHASES.map((phase) => check.phases[phase] ?? 0);
  const line: Line = [
    fired - start,
    STATES.indexOf(check.state),
    check.duration,
    phases,
    check.status ?? 0,
    check.expected ?? '',
    check.code,
    check.reason,
  ];
  if (check.location) line.push(check.location);
  return { monitorId, start, line: JSON.stringify(line) };
}

/** Newest first. A write that was repeated after a lost reply leaves the same line twice, and it counts once. */
function unpack({ _id, lines }: CheckBucket): StoredCheck[] {
  const checks = [...new Set(lines)].map((text): StoredCheck => {
    const [offset, state, duration, phases, status, expected, code, reason, location] = JSON.parse(
      text,
    ) as Line;
    return {
      fired: new Date(_id.start.getTime() + offset),
      state: STATES[state] ?? 'unknown',
      duration,
      phases: Object.fromEntries(PHASES.map((phase, index) => [phase, phases[index]])),
      code,
      reason,
      ...(status !== 0 && { status }),
      ...(expected && { expected }),
      ...(location && { location }),
    };
  });
  return checks.reverse().sort((first, second) => second.fired.getTime() - first.fired.getTime());
}

export async function writeChecks(store: Store, checks: PackedCheck[]): Promise<void> {
  const buckets = new Map<string, CheckBucket>();
  for (const { monitorId, start, line } of checks) {
    const bucket = buckets.get(`${start} ${monitorId}`) ?? {
      _id: { monitorId, start: new Date(start) },
      lines: [],
    };
    buckets.set(`${start} ${monitorId}`, bucket);
    bucket.lines.push(line);
  }
  const updates = [...buckets.values()].map(({ _id, lines }) => ({
    updateOne: { filter: { _id }, update: { $push: { lines: { $each: lines } } }, upsert: true },
  }));
  await store.checks.bulkWrite(updates, { ordered: false });
}

const ALL_TIME: Period = { from: 0, to: 8.64e15 };

function bucketsOf(
  monitorId: string,
  { from, to }: Period,
): { _id: Record<'$gte' | '$lte', CheckBucket['_id']> } {
  const first = Math.max(0, from - (from % BUCKET_MS));
  return { _id: { $gte: { monitorId, start: new Date(first) }, $lte: { monitorId, start: new Date(to) } } };
}

/** The checks fired within `range`, newest first. */
export async function* readChecks(
  store: Store,
  monitorId: string,
  range = ALL_TIME,
  batchSize = 100,
): AsyncGenerator<StoredCheck> {
  for await (const bucket of store.checks.find(bucketsOf(monitorId, range), {
    sort: { _id: -1 },
    batchSize,
  })) {
    yield* unpack(bucket).filter(({ fired }) => fired.getTime() >= range.from && fired.getTime() < range.to);
  }
}

export async function newestChecks(store: Store, monitorId: string, limit: number): Promise<StoredCheck[]> {
  const checks: StoredCheck[] = [];
  for await (const check of readChecks(store, monitorId, ALL_TIME, 16)) {
    if (checks.push(check) >= limit) break;
  }
  return checks;
}

export async function removeChecksOf(store: Store, monitorId: string): Promise<void> {
  await store.checks.deleteMany(bucketsOf(monitorId, ALL_TIME));
}

/** Removes some of the buckets that ended before `time`, and says whether there may be more. */
export async function removeChecksBefore(store: Store, time: number, most = 2000): Promise<boolean> {
  const expired = { '_id.start': { $lte: new Date(time - BUCKET_MS) } };
  const ids = await store.checks
    .find(expired, { projection: { _id: 1 }, limit: most })
    .map(({ _id }) => _id)
    .toArray();
  if (ids.length > 0) await store.checks.deleteMany({ _id: { $in: ids } });
  return ids.length === most;
}
