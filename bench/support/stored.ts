// What the database says of a run. Nothing here is taken from Perseid's reports on itself.
import { HOUR } from '../../imports/core/duration';
import { checksAfter, compactChecks } from '../../imports/engine/recording/check-store';
import { nextSlot, spreadOf } from '../../imports/engine/checking/scheduler';
import { SHARDS } from '../../imports/engine/cluster/shards';
import { sum } from './usage';

/** A check's time is stored in whole milliseconds, and the two clocks are read a moment apart. */
const ROUNDING_MS = 2;

/** Holds each monitor's stored checks against the times in `range` at which one was due. */
export async function auditChecks(store, ids, interval, range) {
  const audit = { due: 0, stored: 0, notUp: 0, delays: [], durations: [] };
  const monitors = new Map(
    ids.map((id) => {
      const first = nextSlot(spreadOf(id) * interval, interval, range.from);
      return [id, { first, served: new Uint8Array(Math.ceil((range.to - first) / interval)) }];
    }),
  );
  for (let shard = 0; shard < SHARDS; shard++) while (await compactChecks(store, shard));
  for await (const bucket of store.checks.find({ '_id.start': { $gt: new Date(range.from - HOUR) } })) {
    const { first, served } = monitors.get(bucket._id.monitorId) ?? {};
    for (const check of served ? checksAfter(bucket, 0) : []) {
      const slot = Math.floor((check.fired.getTime() + ROUNDING_MS - first) / interval);
      if (slot < 0 || slot >= served.length) continue;
      served[slot] = 1;
      if (check.state !== 'up') audit.notUp++;
      audit.delays.push(Math.max(0, check.fired.getTime() - first - slot * interval));
      audit.durations.push(check.duration);
    }
  }
  for (const { served } of monitors.values()) {
    audit.due += served.length;
    audit.stored += sum(served);
  }
  return audit;
}

/** The files of the collections that hold raw checks, with their indexes and their unused space. */
export async function bytesOfChecks(db) {
  await db.admin().command({ fsync: 1 });
  let bytes = 0;
  for (const { name } of await db.listCollections({ name: /^checks$|Checks$/ }).toArray()) {
    const { storageSize, totalIndexSize } = await db.command({ collStats: name });
    bytes += storageSize + totalIndexSize;
  }
  return bytes;
}
