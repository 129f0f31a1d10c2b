// BullMQ decides who may take a part. The database records who holds it, and status writes are conditional on that.
import { ignoreDuplicateKey, type Store } from '../../db/store';

/** A backup reads the counter and the monitors at different times, so a restored monitor may have a later lease. */
export async function catchUpWithLeases(store: Store): Promise<void> {
  const latest = await store.monitors.findOne({}, { sort: { lease: -1 }, projection: { lease: 1 } });
  await store.meta.updateOne({ _id: 'leases' }, { $max: { count: latest?.lease ?? 0 } }, { upsert: true });
}

export async function takeLeases(store: Store, server: string, parts: string[]): Promise<void> {
  if (parts.length === 0) return;
  const counter = await store.meta.findOneAndUpdate(
    { _id: 'leases' },
    { $inc: { count: 1 } },
    { upsert: true, returnDocument: 'after' },
  );
  const lease = counter?.count ?? 0;
  const writes = parts.map((_id) => ({
    updateOne: { filter: { _id, lease: { $lt: lease } }, update: { $set: { server, lease } }, upsert: true },
  }));
  // Where a later lease was quicker, the filter misses and the upsert is refused.
  await store.leases.bulkWrite(writes, { ordered: false }).catch(ignoreDuplicateKey);
}
