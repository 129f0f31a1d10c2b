import { DAY } from '../core/duration';
import { removeChecksBefore } from './check-store';
import type { Store } from './store';

const KEEP_DELIVERIES_MS = 400 * DAY;

/** Removes a portion of what has expired, and says whether more is left. TTL indexes do not run on the embedded database. */
export async function sweep(store: Store, keepChecksMs: number, now: number): Promise<boolean> {
  await store.deliveries.deleteMany({ finishedAt: { $lt: new Date(now - KEEP_DELIVERIES_MS) } });
  return removeChecksBefore(store, now - keepChecksMs);
}
