// The only module that knows how raw checks are packed: a document for each monitor and ten minutes,
// with a line of JSON for each check. A late check lands in the document of its own time.
import { PHASES, type Check, type CheckState } from '../../core/check';
import { MINUTE } from '../../core/duration';
import type { Period } from '../../core/uptime';
import type { CheckBucket, PackedCheck } from '../../db/documents';
import type { Store } from '../../db/store';
import { pacer } from '../../jobs/pace';
import { shardOf } from '../cluster/shards';
import { checksIn, uncompactedLinesOf } from './new-checks';

const BUCKET_MS = 10 * MINUTE;
/** Documents of new checks that are compacted at once. */
const COMPACTED_AT_ONCE = 400;
const REMOVED_AT_ONCE = 2000;
const STATES: CheckState[] = ['up', 'degraded', 'down', 'unknown'];

export type StoredCheck = Omit<Check, 'certificate'>;

/** What most checks end with, and what a line that stops after its phases stands for. */
const USUAL = [200, '200-299', 'ok', 'Replied 200 OK'] as const;

type Line = [
  offset: number,
  state: number,
  duration: number,
  phases: number[],
  status?: number,
  expected?: string,
  code?: string,
  reason?: string,
  location?: string,
];

export function packCheck(monitorId: string, check: StoredCheck): PackedCheck {
  const fired = check.fired.getTime();
  const start = fired - (fired % BUCKET_MS);
  const phases = PHASES.map((phase) => check.phases[phase] ?? 0);
  const line: Line = [fired - start, STATES.indexOf(check.state), check.duration, phases];
  const words = [check.status ?? 0, check.expected ?? '', check.code, check.reason];
  if (check.location || words.some((word, index) => word !== USUAL[index])) line.push(...words);
  if (check.location) line.push(check.location);
  return { monitorId, start, line: JSON.stringify(line) };
}

/**
 * A bucket's checks in the order in which they arrived, without the first `skipped`. A write that
 * was repeated after a lost reply leaves the same line twice, and it counts once.
 */
export function checksAfter({ _id, lines }: CheckBucket, skipped: number): StoredCheck[] {
  return [...new Set(lines)].slice(skipped).map((text) => {
    const [offset, state, duration, times, ...words] = JSON.parse(text) as Line;
    const [status = USUAL[0], expected = USUAL[1], code = USUAL[2], reason = USUAL[3], location] = words;
    const [dns, connect, tls, firstByte, transfer] = times;
    const phases = { dns, connect, tls, firstByte, transfer };
    const check: StoredCheck = {
      fired: new Date(_id.start.getTime() + offset),
      state: STATES[state] ?? 'unknown',
      duration,
      phases,
      code,
      reason,
    };
    if (status !== 0) check.status = status;
    if (expected) check.expected = expected;
    if (location) check.location = location;
    return check;
  });
}

function newestFirst(bucket: CheckBucket): StoredCheck[] {
  return checksAfter(bucket, 0)
    .reverse()
    .sort((first, second) => second.fired.getTime() - first.fired.getTime());
}

function startOf({ _id }: CheckBucket): number {
  return _id.start.getTime();
}

function newMark(): string {
  return Math.random().toString(36).slice(2, 10);
}

export async function writeChecks(store: Store, checks: PackedCheck[]): Promise<void> {
  const buckets = new Map<string, Pick<CheckBucket, '_id' | 'lines'>>();
  for (const { monitorId, start, line } of checks) {
    const bucket = buckets.get(`${start} ${monitorId}`) ?? {
      _id: { monitorId, start: new Date(start) },
      lines: [],
    };
    buckets.set(`${start} ${monitorId}`, bucket);
    bucket.lines.push(line);
  }
  const updates = [...buckets.values()].map(({ _id, lines }) => ({
    updateOne: {
      filter: { _id },
      update: {
        $push: { lines: { $each: lines } },
        $set: { fresh: true as const },
        $setOnInsert: { mark: newMark() },
      },
      upsert: true,
    },
  }));
  await store.checks.bulkWrite(updates, { ordered: false });
}

/** Moves a shard's new checks into their buckets, and says whether there may be more. Doing it twice is harmless. */
export async function compactChecks(store: Store, shard: number): Promise<boolean> {
  const documents = await store.newChecks.find({ shard }, { limit: COMPACTED_AT_ONCE }).toArray();
  if (documents.length === 0) return false;
  await writeChecks(store, documents.flatMap(checksIn));
  await store.newChecks.deleteMany({ _id: { $in: documents.map(({ _id }) => _id) } });
  return documents.length === COMPACTED_AT_ONCE;
}

/** The buckets that have new checks coming, as they will be. The new checks are read first, so compaction hides none. */
async function growingBucketsOf(store: Store, monitorId: string, range: Period): Promise<CheckBucket[]> {
  const uncompacted = [...(await uncompactedLinesOf(store, monitorId))].filter(
    ([start]) => start + BUCKET_MS > range.from && start < range.to,
  );
  if (uncompacted.length === 0) return [];
  const ids = uncompacted.map(([start]) => ({ monitorId, start: new Date(start) }));
  const stored = await store.checks.find({ _id: { $in: ids } }).toArray();
  return uncompacted.map(([start, lines]) => {
    const bucket = stored.find(({ _id }) => _id.start.getTime() === start);
    const _id = { monitorId, start: new Date(start) };
    return { _id, mark: bucket?.mark ?? newMark(), lines: [...(bucket?.lines ?? []), ...lines] };
  });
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
  const within = (bucket: CheckBucket): StoredCheck[] =>
    newestFirst(bucket).filter(({ fired }) => fired.getTime() >= range.from && fired.getTime() < range.to);
  const growing = await growingBucketsOf(store, monitorId, range);
  growing.sort((first, second) => startOf(second) - startOf(first));
  const replaced = new Set(growing.map(startOf));
  const stored = store.checks.find(bucketsOf(monitorId, range), { sort: { _id: -1 }, batchSize });
  const pace = pacer();
  for await (const bucket of stored) {
    // A batch may hold 100,000 checks, and awaiting what has arrived already does not let the event loop turn.
    await pace();
    const newer = growing.filter((each) => startOf(each) >= startOf(bucket)).length;
    yield* growing.splice(0, newer).flatMap(within);
    if (!replaced.has(startOf(bucket))) yield* within(bucket);
  }
  yield* growing.flatMap(within);
}

export async function newestChecks(store: Store, monitorId: string, limit: number): Promise<StoredCheck[]> {
  const checks: StoredCheck[] = [];
  for await (const check of readChecks(store, monitorId, ALL_TIME, 16)) {
    if (checks.push(check) >= limit) break;
  }
  return checks;
}

export async function removeChecksOf(store: Store, ...monitorIds: string[]): Promise<void> {
  for (const shard of new Set(monitorIds.map(shardOf))) while (await compactChecks(store, shard));
  await store.checks.bulkWrite(monitorIds.map((id) => ({ deleteMany: { filter: bucketsOf(id, ALL_TIME) } })));
}

/** Removes some of the buckets that ended before `time` and are rolled up, and says whether there may be more. */
export async function removeChecksBefore(store: Store, time: number): Promise<boolean> {
  const expired = { '_id.start': { $lte: new Date(time - BUCKET_MS) }, fresh: { $exists: false } };
  const ids = await store.checks
    .find(expired, { projection: { _id: 1 }, limit: REMOVED_AT_ONCE })
    .map(({ _id }) => _id)
    .toArray();
  if (ids.length > 0) await store.checks.deleteMany({ _id: { $in: ids }, fresh: { $exists: false } });
  return ids.length === REMOVED_AT_ONCE;
}

/** The buckets that may hold checks which are not rolled up. `range` is of whole hours. */
export async function freshBucketsOf(store: Store, monitorId: string, range: Period): Promise<CheckBucket[]> {
  const growing = await growingBucketsOf(store, monitorId, range);
  const within = { $gte: new Date(range.from), $lt: new Date(range.to) };
  const fresh = await store.checks
    .find({ fresh: true, '_id.monitorId': monitorId, '_id.start': within })
    .toArray();
  const replaced = new Set(growing.map(startOf));
  return [...fresh.filter((bucket) => !replaced.has(startOf(bucket))), ...growing];
}

/** Some of the buckets before `time` that are not rolled up, with those of one monitor together. */
export async function freshBucketsBefore(store: Store, time: number, limit: number): Promise<CheckBucket[]> {
  const due = { fresh: true as const, '_id.start': { $lt: new Date(time) } };
  const oldest = await store.checks
    .find(due, { sort: { '_id.start': 1 }, limit: limit / 6, projection: { _id: 1 } })
    .toArray();
  if (oldest.length === 0) return [];
  const theirs = { ...due, '_id.monitorId': { $in: oldest.map(({ _id }) => _id.monitorId) } };
  return store.checks.find(theirs, { sort: { '_id.monitorId': 1, '_id.start': 1 }, limit }).toArray();
}

/** A bucket that has grown since it was read stays fresh. */
export async function markRolledUp(store: Store, buckets: CheckBucket[]): Promise<void> {
  const updates = buckets.map(({ _id, mark, lines }) => ({
    updateOne: {
      filter: { _id, mark, lines: { $size: lines.length } },
      update: { $unset: { fresh: true as const } },
    },
  }));
  await store.checks.bulkWrite(updates, { ordered: false });
}
