// What the database says of a run. Nothing here is taken from Perseid's reports on itself.
import { readChecks } from '../../imports/engine/check-store';
import { nextSlot, spreadOf } from '../../imports/engine/scheduler';

/** A check's time is stored in whole milliseconds, and the two clocks are read a moment apart. */
const ROUNDING_MS = 2;

/** Holds each monitor's stored checks against the times in `range` at which one was due. */
export async function auditChecks(store, ids, interval, range) {
  const audit = { due: 0, stored: 0, notUp: 0, delays: [], durations: [] };
  const queue = ids.values();
  async function auditNext() {
    for (const id of queue) {
      const first = nextSlot(spreadOf(id) * interval, interval, range.from);
      const slots = Math.ceil((range.to - first) / interval);
      const served = new Set();
      for await (const check of readChecks(store, id, { from: range.from, to: range.to + interval })) {
        const slot = Math.floor((check.fired.getTime() + ROUNDING_MS - first) / interval);
        if (slot < 0 || slot >= slots) continue;
        served.add(slot);
        if (check.state !== 'up') audit.notUp++;
        audit.delays.push(Math.max(0, check.fired.getTime() - first - slot * interval));
        audit.durations.push(check.duration);
      }
      audit.due += slots;
      audit.stored += served.size;
    }
  }
  await Promise.all([auditNext(), auditNext(), auditNext()]);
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
