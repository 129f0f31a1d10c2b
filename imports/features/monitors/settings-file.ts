// The monitors of the settings file.
import type { AnyBulkWriteOperation } from 'mongodb';
import { invalid } from '../../core/errors';
import type { MonitorConfig } from '../../core/monitor';
import type { MonitorDocument } from '../../db/documents';
import { isDuplicateKey, type Store } from '../../db/store';
import { configUpdate, hasConfig, newDocument, RESUMED, stateUpdate, type Cause } from './repository';

const ARCHIVED: Cause = { state: 'paused', code: 'archived', reason: 'No longer in the settings file' };

function managedUpdates(
  stored: MonitorDocument,
  config: MonitorConfig | undefined,
): AnyBulkWriteOperation<MonitorDocument>[] {
  if (!config)
    return stored.shelf === 'active'
      ? [{ updateOne: stateUpdate(stored, ARCHIVED, { shelf: 'archived' }) }]
      : [];
  const updates: AnyBulkWriteOperation<MonitorDocument>[] = [];
  if (stored.shelf !== 'active')
    updates.push({ updateOne: stateUpdate(stored, RESUMED, { shelf: 'active' }) });
  if (stored.shelf !== 'active' || !hasConfig(stored, config)) {
    updates.push({ updateOne: { filter: { _id: stored._id }, update: configUpdate(stored, config) } });
  }
  return updates;
}

/** Makes the managed monitors match the settings file. A key is its monitor's id, so history stays with it. */
export async function syncManaged(store: Store, configs: Map<string, MonitorConfig>): Promise<void> {
  const stored = await store.monitors.find({ managed: true }).toArray();
  const ids = new Set(stored.map(({ _id }) => _id));
  const writes = [
    ...stored.map((monitor) => ({
      _id: monitor._id,
      operations: managedUpdates(monitor, configs.get(monitor._id)),
    })),
    ...[...configs]
      .filter(([key]) => !ids.has(key))
      .map(([_id, config]) => ({
        _id,
        operations: [{ insertOne: { document: newDocument(_id, config, true) } }],
      })),
  ].filter(({ operations }) => operations.length > 0);
  if (writes.length === 0) return;
  const owners = writes.flatMap(({ _id, operations }) => operations.map(() => _id));
  await store.monitors.bulkWrite(writes.flatMap(({ operations }) => operations)).catch((error: unknown) => {
    if (!isDuplicateKey(error)) throw error;
    const index = (error as { writeErrors: { index: number }[] }).writeErrors[0]?.index ?? 0;
    throw invalid({
      [`monitors.${owners[index]}`]: 'Another monitor, perhaps an archived one, has this key or this token',
    });
  });
  await store.signals.send({ kind: 'monitors', ids: writes.map(({ _id }) => _id) });
}
