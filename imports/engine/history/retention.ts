import { DAY } from '../../core/duration';
import { floorTo } from '../../core/uptime';
import type { Store } from '../../db/store';
import { removeChecksBefore } from '../recording/check-store';
import { KEEP_HOURS_MS } from './roll-up';

const KEEP_RECORDS_MS = 400 * DAY;
const PORTION = 5000;

/** Removes a portion of what has expired, and says whether more is left. TTL indexes do not run on the embedded database. */
export async function sweep(store: Store, keepChecksMs: number, now: number): Promise<boolean> {
  const oldest = new Date(now - KEEP_RECORDS_MS);
  await store.deliveries.deleteMany({ finishedAt: { $lt: oldest } });
  await store.evidence.deleteMany({ at: { $lt: oldest } });

  const expired = { '_id.start': { $lt: new Date(floorTo(now - KEEP_HOURS_MS, DAY)) } };
  const hours = await store.hours.find(expired, { projection: { _id: 1 }, limit: PORTION }).toArray();
  if (hours.length > 0) await store.hours.deleteMany({ _id: { $in: hours.map(({ _id }) => _id) } });
  return (await removeChecksBefore(store, now - keepChecksMs)) || hours.length === PORTION;
}
