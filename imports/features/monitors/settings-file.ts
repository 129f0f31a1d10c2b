// The monitors of the settings file.
import { Problems } from '../../api/config/problems';
import type { Services } from '../../api/services';
import { commit } from '../../api/things/commit';
import { Draft } from '../../api/things/draft';
import { findThings } from '../../api/things/kind';
import type { MonitorConfig } from '../../core/monitor';
import type { Store } from '../../db/store';
import { monitorKind } from './kind';
import { hasConfig, type MonitorEdit } from './repository';

async function editsFor(store: Store, configs: Map<string, MonitorConfig>): Promise<MonitorEdit[]> {
  const kind = monitorKind;
  // One that was archived and deleted may not have been purged yet, and comes back like any other.
  const known = await findThings(store, kind, { managed: true, shelf: { $exists: true } });
  const byId = new Map(known.map((stored) => [stored._id, stored]));
  const edits: MonitorEdit[] = known
    .filter(({ _id, shelf }) => shelf === 'active' && !configs.has(_id))
    .map((stored) => ({
      kind,
      _id: stored._id,
      stored,
      wanted: { ...stored.config, paused: true },
      extra: { managed: true, shelf: 'archived' },
    }));
  for (const [_id, config] of configs) {
    const stored = byId.get(_id);
    const isActive = stored?.shelf === 'active';
    if (isActive && hasConfig(stored, config)) continue;
    const wanted = { ...config, ...(isActive && kind.hiddenSettings?.(stored)) };
    edits.push({ kind, _id, stored, wanted, extra: { managed: true, shelf: 'active' } });
  }
  return edits;
}

/** Makes the managed monitors match the settings file. A key is its monitor's id, so history stays with it. */
export async function syncManaged(services: Services, configs: Map<string, MonitorConfig>): Promise<void> {
  const { store } = services;
  // Looked for twice, so that a start with nothing to do need not wait for the lock.
  if ((await editsFor(store, configs)).length === 0) return;
  await commit(services, { by: 'the settings file', address: '' }, async () => {
    const draft = await Draft.of(services, await editsFor(store, configs));
    const problems = new Problems();
    const added = draft.edits.filter(({ stored }) => !stored).map(({ _id }) => _id);
    for (const _id of await store.monitors.distinct('_id', { _id: { $in: added } }))
      problems.add(`monitors.${_id}`, 'Another monitor has this key');
    for (const { edit, refusal } of draft.problems) problems.addRefusal(`monitors.${edit._id}`, refusal);
    problems.throwIfAny();
    return draft;
  });
}
