import { spreadOf } from '../checking/scheduler';

/** Part of the stored format: checks that are not compacted yet are found by their shard. */
export const SHARDS = 64;

/** Hashed differently from a monitor's slot, or all checks of a shard would fall into one part of the interval. */
export function shardOf(monitorId: string): number {
  return Math.floor(spreadOf(`shard ${monitorId}`) * SHARDS);
}
