// Removes deleted monitors with their history. Their incidents stay, under the names that they had.
import type { Store } from '../../db/store';
import { removeHistoryOf } from '.';

/** A portion grows while it takes less than this: one monitor may have years of history, and 10,000 none. */
const PORTION_MS = 100;
const MAX_PORTION = 200;

/** Gives a job's round, which says whether it found anything. It waits until a monitor's last alerts are queued. */
export function purgeOf(store: Store): () => Promise<boolean> {
  let limit = 1;
  return async () => {
    const settled = {
      shelf: 'removed',
      'pending._id': { $exists: false },
      effects: { $exists: false },
    } as const;
    const ids = await store.monitors
      .find(settled, { limit, projection: { _id: 1 } })
      .map(({ _id }) => _id)
      .toArray();
    const started = performance.now();
    if (ids.length > 0) {
      await removeHistoryOf(store, ...ids);
      await store.monitors.deleteMany({ _id: { $in: ids }, shelf: 'removed' });
    }
    const wasQuick = ids.length === limit && performance.now() - started < PORTION_MS;
    limit = wasQuick ? Math.min(2 * limit, MAX_PORTION) : Math.ceil(limit / 2);
    return ids.length > 0;
  };
}
