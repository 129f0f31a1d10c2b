/*
 * Raw checks become hourly tallies, and those become daily ones, in three steps that can each be repeated:
 *   1. An hour takes in the lines of its buckets that it has not taken yet, and notes how many it has now.
 *   2. The day is worked out afresh from its hours.
 *   3. A bucket stops being fresh, unless it has grown in the meantime. Only then may it expire.
 */
import { getOrAdd } from '../../core/collections';
import { DAY, HOUR, MINUTE } from '../../core/duration';
import { Tally } from '../../core/tally';
import { floorTo, type Period } from '../../core/uptime';
import type { CheckBucket, HourDocument, TimeKey } from '../../db/documents';
import { isDuplicateKey, type Store } from '../../db/store';
import { checksAfter, freshBucketsBefore, markRolledUp } from '../recording/check-store';

export const KEEP_HOURS_MS = 400 * DAY;
/** Most checks of an hour are in by then. One that is later still is added when it comes. */
const SETTLE_MS = MINUTE;
/** Small, so that one batch does not block the event loop, which also schedules the checks. */
const BUCKETS_PER_ROUND = 60;

export function keysWithin(
  monitorId: string,
  { from, to }: Period,
): { _id: Record<'$gte' | '$lt', TimeKey> } {
  return { _id: { $gte: { monitorId, start: new Date(from) }, $lt: { monitorId, start: new Date(to) } } };
}

function bucketsBy(size: number, buckets: CheckBucket[]): { _id: TimeKey; buckets: CheckBucket[] }[] {
  const groups = new Map<string, { _id: TimeKey; buckets: CheckBucket[] }>();
  for (const bucket of buckets) {
    const { monitorId, start } = bucket._id;
    const _id = { monitorId, start: new Date(floorTo(start.getTime(), size)) };
    getOrAdd(groups, JSON.stringify(_id), () => ({ _id, buckets: [] })).buckets.push(bucket);
  }
  return [...groups.values()];
}

/** The hours of `buckets`, as they are once they have taken in all of their lines. */
export function withBuckets(stored: HourDocument[], buckets: CheckBucket[]): HourDocument[] {
  const known = new Map(stored.map((hour) => [JSON.stringify(hour._id), hour]));
  return bucketsBy(HOUR, buckets).map(({ _id, buckets: own }) => {
    const before = known.get(JSON.stringify(_id));
    const tally = before ? new Tally().merge(before.tally) : new Tally();
    const taken = { ...before?.taken };
    for (const bucket of own) {
      const checks = checksAfter(bucket, taken[bucket.mark] ?? 0);
      for (const check of checks) tally.add(check);
      taken[bucket.mark] = (taken[bucket.mark] ?? 0) + checks.length;
    }
    return { _id, tally: tally.toStored(), taken, revision: (before?.revision ?? 0) + 1 };
  });
}

/** Returns false if another process was quicker: the filter then misses, and the upsert is refused. */
async function rollUpHours(store: Store, buckets: CheckBucket[]): Promise<boolean> {
  const stored = await store.hours
    .find({ _id: { $in: bucketsBy(HOUR, buckets).map(({ _id }) => _id) } })
    .toArray();
  const writes = withBuckets(stored, buckets).map(({ _id, ...hour }) => ({
    replaceOne: { filter: { _id, revision: hour.revision - 1 }, replacement: hour, upsert: true },
  }));
  return store.hours.bulkWrite(writes, { ordered: false }).then(
    () => true,
    (error: unknown) => (isDuplicateKey(error) ? false : Promise.reject(error)),
  );
}

async function rollUpDays(store: Store, buckets: CheckBucket[]): Promise<void> {
  const writes = [];
  for (const { _id } of bucketsBy(DAY, buckets)) {
    const from = _id.start.getTime();
    const hours = await store.hours.find(keysWithin(_id.monitorId, { from, to: from + DAY })).toArray();
    const tally = hours.reduce((sum, hour) => sum.merge(hour.tally), new Tally()).toStored();
    // Never replace a day with fewer checks: its hours may have expired, or another process may have seen more.
    const larger = { $cond: [{ $gt: ['$tally.checks', tally.checks] }, '$tally', { $literal: tally }] };
    writes.push({ updateOne: { filter: { _id }, update: [{ $set: { tally: larger } }], upsert: true } });
  }
  await store.days.bulkWrite(writes, { ordered: false });
}

/** Rolls up a portion of the hours that are over, and says whether more is waiting. */
export async function rollUp(store: Store, now: number): Promise<boolean> {
  const buckets = await freshBucketsBefore(store, floorTo(now - SETTLE_MS, HOUR), BUCKETS_PER_ROUND);
  if (buckets.length === 0) return false;
  if (!(await rollUpHours(store, buckets))) return true;
  await rollUpDays(store, buckets);
  await markRolledUp(store, buckets);
  return true;
}
