/*
 * Packs the spans of monitors that change often into blocks, so that reading them does not cost a document for each change.
 * A monitor's transitions are never dated before its last one, so a block that ends at a transition stays true.
 * The transitions remain, but for those of a spell of flapping.
 */
import type { Filter } from 'mongodb';
import { MINUTE } from '../../core/duration';
import { pack, totalsOf, unpack } from '../../core/packed-spans';
import { inOrder, spansOf } from '../../core/uptime';
import type { MonitorDocument, SpanBlockDocument } from '../../db/documents';
import { ignoreDuplicateKey, type Store } from '../../db/store';
import { runsWithin } from '../recording/runs';
import { findChanges, IMPORTED_BELOW, importedId } from './changes';

export const BLOCK_SPANS = 1000;
/** Fewer new transitions than this are cheap enough to read one by one. */
const WORTH_PACKING = 100;
/** By then every server has written its run, and every read that began before a block grew has ended. */
const SETTLE_MS = MINUTE;
const MONITORS_PER_ROUND = 5;

/** Adds up to a block's worth of the imported or of the own transitions between two times. Says whether more is left. */
async function packPortion(
  store: Store,
  { monitorId, imported }: Pick<SpanBlockDocument, 'monitorId' | 'imported'>,
  [since, until]: [number, number],
  now: number,
): Promise<boolean> {
  const last = await store.spanBlocks.findOne({ monitorId, imported }, { sort: { to: -1 } });
  const growing = last && last.spans.states.length < BLOCK_SPANS ? last : undefined;
  const at = { $gte: new Date(last?.to ?? since), $lt: new Date(until) };
  const sequence = imported ? { $lt: IMPORTED_BELOW } : { $gte: IMPORTED_BELOW };
  const changes = await findChanges(
    store,
    { monitorId, at, sequence },
    { sort: { at: 1, sequence: 1 }, limit: 2 * BLOCK_SPANS },
  );
  const from = last?.to ?? changes[0]?.at ?? until;
  const later = changes.filter((change) => change.at > from);
  const end = later.slice(0, BLOCK_SPANS - (growing?.spans.states.length ?? 0)).at(-1);
  if (!end) return false;

  const added = spansOf(changes, await runsWithin(store, { from, to: end.at }, now), { from, to: end.at });
  const spans = inOrder([...(growing ? unpack(growing.spans, growing.from) : []), ...added]);
  const content = { to: end.at, totals: totalsOf(spans), spans: pack(spans), grownAt: new Date(now) };
  if (growing) await store.spanBlocks.updateOne({ _id: growing._id, to: growing.to }, { $set: content });
  else {
    const block = { _id: `${monitorId} ${from}`, monitorId, imported, from, ...content };
    await store.spanBlocks.insertOne(block).catch(ignoreDuplicateKey);
  }
  return end !== later.at(-1) || changes.length === 2 * BLOCK_SPANS;
}

async function packMonitor(store: Store, monitor: MonitorDocument, now: number): Promise<void> {
  const { _id: monitorId, origin, version, packAt } = monitor;
  // The transition that ends an import moves as the import goes on, so no block may end at it.
  const importEnd = origin && (await store.transitions.findOne({ _id: importedId(monitorId, 'end') }));
  const border = importEnd?.at.getTime() ?? 0;
  if (importEnd && (await packPortion(store, { monitorId, imported: true }, [0, border], now))) return;
  // The run that covers a block must be stored, which after a time without the database it may not be yet.
  const newestRun = await store.runs.findOne({}, { sort: { to: -1 } });
  const settled = Math.min(now, newestRun?.to.getTime() ?? 0) - SETTLE_MS;
  if (await packPortion(store, { monitorId, imported: false }, [border, settled], now)) return;
  const unchanged = { _id: monitorId, packAt: packAt ?? { $exists: false } };
  await store.monitors.updateOne(unchanged, { $set: { packAt: version.sequence + WORTH_PACKING } });
}

/** The transition at a block's start stays, since the block before it may end there. */
async function dropFlaps(store: Store, now: number): Promise<number> {
  const settled = { grownAt: { $lt: new Date(now - SETTLE_MS) } };
  const blocks = await store.spanBlocks
    .find(settled, { limit: MONITORS_PER_ROUND, projection: { spans: 0 } })
    .toArray();
  for (const { _id, monitorId, from, to } of blocks) {
    await store.transitions.deleteMany({
      monitorId,
      at: { $gt: new Date(from), $lt: new Date(to) },
      inSpell: true,
    });
    await store.spanBlocks.updateOne({ _id, to }, { $unset: { grownAt: true } });
  }
  return blocks.length;
}

/** Gives a job's round, which says whether more is waiting. */
export function packingOf(store: Store, clock: () => number = Date.now): () => Promise<boolean> {
  const isWorthIt = { $expr: { $gte: ['$version.sequence', { $ifNull: ['$packAt', WORTH_PACKING] }] } };
  const hasNewImport = { 'origin.historyUntil': { $exists: true }, packAt: { $exists: false } };
  // While a decision is being carried out, its transitions may be stored in any order.
  const waiting: Filter<MonitorDocument> = {
    $or: [isWorthIt, hasNewImport],
    shelf: { $ne: 'removed' },
    effects: { $exists: false },
  };
  // Each round goes on where the last began, so that a pass reads the monitors once.
  let after = '';
  return async () => {
    const dropped = await dropFlaps(store, clock());
    const projection = { origin: 1, version: 1, packAt: 1 };
    const monitors = await store.monitors
      .find({ ...waiting, _id: { $gte: after } }, { sort: { _id: 1 }, limit: MONITORS_PER_ROUND, projection })
      .toArray();
    for (const monitor of monitors) await packMonitor(store, monitor, clock());
    after = monitors[0]?._id ?? '';
    return monitors.length + dropped > 0;
  };
}
