// How an engine, in this process or another, learns what was edited: a counter and the last ids, in one document.
import { lullOf } from '../jobs/idleness';
import type { Store } from './store';

const REMEMBERED = 1000;

// Before a monitor's id, these make an entry a request. No id has a line break.
export const CHECK_NOW = '\ncheck ';
export const IN_VIEW = '\nview ';

export async function announceEdits(store: Store, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await store.meta.updateOne(
    { _id: 'edits' },
    { $inc: { count: ids.length }, $push: { ids: { $each: ids.slice(-REMEMBERED), $slice: -REMEMBERED } } },
    { upsert: true },
  );
  lullOf(store).stir();
}

/** The ids edited since the count was `seen`. Without `ids`, too many were: look at everything. */
export async function editsSince(store: Store, seen: number): Promise<{ count: number; ids?: string[] }> {
  const log = await store.meta.findOne({ _id: 'edits', count: { $ne: seen } });
  if (!log) return { count: seen, ids: [] };
  const { count = 0, ids = [] } = log;
  const missed = count - seen;
  return { count, ids: missed > 0 && missed <= ids.length ? [...new Set(ids.slice(-missed))] : undefined };
}
