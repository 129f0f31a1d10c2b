import type { Store } from '../../db/store';
import { compactChecks } from './check-store';

/** A round over all shards takes most of a minute, so that each write to a bucket carries many checks. */
const BETWEEN_SHARDS_MS = 850;
const BEHIND_MS = 50;

/** Gives the job's round, which compacts one shard's new checks and says how soon the next should follow. */
export function compactionOf(store: Store): () => Promise<number | undefined> {
  let shards: number[] = [];
  return async () => {
    if (shards.length === 0) shards = await store.newChecks.distinct('shard');
    // Taken off first, so that a shard which cannot be compacted holds up no other.
    const shard = shards.shift();
    if (shard === undefined) return undefined;
    if (await compactChecks(store, shard)) {
      shards.unshift(shard);
      return BEHIND_MS;
    }
    return shards.length > 0 ? BETWEEN_SHARDS_MS : undefined;
  };
}
