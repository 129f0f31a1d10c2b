import { spreadOf } from '../checking/scheduler';

/** Part of the stored format: checks that are not compacted yet are found by their shard. */
export const SHARDS = 64;

/** Unrelated to a monitor's place in its interval, or each server would be busy for only a part of it. */
export function shardOf(monitorId: string): number {
  return Math.floor(spreadOf(`shard ${monitorId}`) * SHARDS);
}
