import type { Collection } from 'mongodb';
import { findCycle } from '../core/cycles';
import { invalid } from '../core/errors';
import { HOME } from '../core/locations';
import type { MonitorConfig } from '../core/monitor';
import { quote } from '../core/text';
import type { Store } from '../db/store';

const NOUNS = { channels: 'channel', monitors: 'monitor', policies: 'escalation policy', agents: 'agent' };

/** Refuses the field at `path` unless each of `ids` exists. */
export async function requireExisting(
  store: Store,
  kind: keyof typeof NOUNS,
  path: string,
  ids: (string | undefined)[] = [],
): Promise<void> {
  const wanted = ids.filter((id) => id !== undefined);
  if (wanted.length === 0) return;
  const filter = { _id: { $in: wanted }, shelf: { $ne: 'removed' } };
  const existing = new Set(
    await (store[kind] as unknown as Collection<{ _id: string }>).distinct('_id', filter),
  );
  const missing = wanted.find((id) => !existing.has(id));
  if (missing !== undefined)
    throw invalid({ [path]: `There is no ${NOUNS[kind]} with the id ${quote(missing)}` });
}

/** Checks what monitors refer to, as if `configs` were stored already. `pathOf` places a message. */
export async function checkReferences(
  store: Store,
  configs: Map<string, MonitorConfig>,
  pathOf: (id: string, field: string) => string,
): Promise<void> {
  const known = new Set<string>();
  for (const [id, { channels = [], escalation, dependsOn = [], locations = [] }] of configs) {
    const outside = dependsOn.filter((parent) => !configs.has(parent));
    const signature = JSON.stringify([channels, escalation, outside, locations]);
    if (known.has(signature)) continue;
    known.add(signature);
    await requireExisting(store, 'channels', pathOf(id, 'channels'), channels);
    await requireExisting(store, 'policies', pathOf(id, 'escalation'), [escalation]);
    const agents = locations.filter((location) => location !== HOME);
    await requireExisting(store, 'agents', pathOf(id, 'locations'), agents);
    await requireExisting(store, 'monitors', pathOf(id, 'dependsOn'), outside);
  }

  const dependent = [...configs].filter(([, config]) => config.dependsOn?.length);
  if (dependent.length === 0) return;
  const projection = { 'config.dependsOn': 1, 'config.name': 1 };
  const stored = await store.monitors
    .find({ 'config.dependsOn': { $gte: '' }, shelf: 'active' }, { projection })
    .toArray();
  const all = new Map([...stored.map(({ _id, config }) => [_id, config] as const), ...configs]);
  for (const [id] of dependent) {
    const cycle = findCycle(id, (node) => all.get(node)?.dependsOn ?? []);
    if (cycle)
      throw invalid({
        [pathOf(id, 'dependsOn')]:
          `This makes a cycle: ${cycle.map((node) => all.get(node)?.name).join(' → ')}`,
      });
  }
}
