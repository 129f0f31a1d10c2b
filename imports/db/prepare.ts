import type { Db } from 'mongodb';
import { migrate } from './migrations/migrate';
import { STEPS } from './migrations/steps';
import type { Store } from './store';

/** Records the format of a new database, upgrades an older one, refuses a newer one, and makes the indexes. */
export async function prepareStore(
  store: Store,
  report?: (sentence: string) => void,
  database?: Db,
): Promise<void> {
  await migrate(store, STEPS, { report });
  // The embedded engine compresses nothing unless it is asked. Where this is refused, or done already, the default stands.
  const storageEngine = { wiredTiger: { configString: 'block_compressor=zstd' } };
  for (const { collectionName } of [store.checks, store.hours, store.days])
    await database?.createCollection(collectionName, { storageEngine }).catch(() => {});
  await store.monitors.createIndexes([
    { key: { shelf: 1, rank: 1, sortName: 1, _id: 1 } },
    { key: { shelf: 1, rank: 1, sortName: 1, _id: 1, searchText: 1 } },
    { key: { shelf: 1, 'status.state': 1 } },
    { key: { shelf: 1, _id: 1, 'status.state': 1 } },
    { key: { shelf: 1, 'config.tags': 1 } },
    { key: { shelf: 1, 'config.group': 1 } },
    { key: { 'pending._id': 1 }, sparse: true },
    { key: { dueAt: 1 }, sparse: true },
    { key: { decidedAt: 1 }, sparse: true },
    { key: { 'config.dependsOn': 1 }, sparse: true },
    { key: { 'config.locations': 1 }, sparse: true },
    { key: { pingToken: 1 }, sparse: true, unique: true },
  ]);
  await store.checks.createIndexes([
    { key: { '_id.start': 1 } },
    { key: { fresh: 1, '_id.start': 1 }, partialFilterExpression: { fresh: true } },
    { key: { '_id.monitorId': 1, '_id.start': 1 }, partialFilterExpression: { fresh: true } },
  ]);
  await store.newChecks.createIndex({ shard: 1 });
  await store.agents.createIndex({ hash: 1 }, { sparse: true });
  await store.hours.createIndex({ '_id.start': 1 });
  await store.evidence.createIndex({ at: 1 });
  await store.transitions.createIndexes([{ key: { monitorId: 1, at: 1, sequence: 1, state: 1 } }]);
  await store.statusPages.createIndexes([
    { key: { 'config.slug': 1 }, unique: true },
    { key: { 'config.domain': 1 }, unique: true, sparse: true },
  ]);
  await store.notices.createIndex({ pages: 1, open: -1, updatedAt: -1 });
  await store.subscribers.createIndexes([
    { key: { pageId: 1, address: 1 } },
    { key: { token: 1 } },
    { key: { confirmedAt: 1, askedAt: 1 } },
  ]);
  await store.subscriberMails.createIndex({ dueAt: 1 });
  await store.runs.createIndex({ to: 1 });
  await store.reports.createIndexes([
    { key: { createdAt: -1 } },
    { key: { scheduleId: 1, createdAt: -1 } },
    { key: { dueAt: 1 }, sparse: true },
    { key: { 'mail.dueAt': 1 }, sparse: true },
  ]);
  await store.reportSchedules.createIndex({ dueAt: 1 });
  await store.incidents.createIndexes([
    { key: { open: -1, startedAt: -1 } },
    { key: { monitorId: 1, open: -1, startedAt: -1 } },
  ]);
  await store.deliveries.createIndexes([
    { key: { state: 1, channelId: 1, order: 1 } },
    { key: { incidentId: 1, order: 1 }, sparse: true },
    { key: { channelId: 1, 'message.thread.key': 1 } },
    { key: { finishedAt: 1 }, sparse: true },
  ]);
}
