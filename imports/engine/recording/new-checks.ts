// Adding each check to its monitor's own bucket would cost a write for every check. So checks are first
// stored many to a document, by shard, and compacted into their buckets a dozen at a time (check-store.ts).
import { getOrAdd } from '../../core/collections';
import type { NewChecksDocument, PackedCheck } from '../../db/documents';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import { shardOf } from '../cluster/shards';

export async function appendChecks(store: Store, checks: PackedCheck[]): Promise<void> {
  const documents = new Map<number, NewChecksDocument>();
  for (const { monitorId, start, line } of checks) {
    const shard = shardOf(monitorId);
    const document = documents.get(shard) ?? { _id: newId(), shard, monitorIds: [], starts: [], lines: [] };
    documents.set(shard, document);
    document.monitorIds.push(monitorId);
    document.starts.push(start);
    document.lines.push(line);
  }
  if (checks.length > 0) await store.newChecks.insertMany([...documents.values()], { ordered: false });
}

export function checksIn({ monitorIds, starts, lines }: NewChecksDocument): PackedCheck[] {
  return monitorIds.map((monitorId, index) => ({
    monitorId,
    start: starts[index] ?? 0,
    line: lines[index] ?? '',
  }));
}

/** A monitor's lines that are not compacted yet, by the start of their bucket. */
export async function uncompactedLinesOf(store: Store, monitorId: string): Promise<Map<number, string[]>> {
  const documents = await store.newChecks
    .find({ shard: shardOf(monitorId), monitorIds: monitorId })
    .toArray();
  const byStart = new Map<number, string[]>();
  for (const check of documents.flatMap(checksIn))
    if (check.monitorId === monitorId) getOrAdd(byStart, check.start, () => []).push(check.line);
  return byStart;
}
