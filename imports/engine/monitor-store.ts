// Edits of monitors. Each is one atomic write, and is then announced to the engine.
import { isDeepStrictEqual } from 'node:util';
import type { AnyBulkWriteOperation, UpdateFilter } from 'mongodb';
import { invalid, Refusal } from '../core/errors';
import type { MonitorConfig } from '../core/monitor';
import { enterState, newStatus, rankOf, type Status } from '../core/status';
import { nameFromTarget, targetOf } from '../probes/monitors';
import type { MonitorDocument } from './documents';
import { announceEdits } from './edits';
import { newId } from './ids';
import { isDuplicateKey, type Store } from './store';
import { newTransition } from './tracked';

type Cause = Pick<Status, 'state' | 'code' | 'reason'>;
type Changes = Partial<MonitorDocument>;

export const PAUSED: Cause = { state: 'paused', code: 'paused', reason: 'Paused' };
export const RESUMED: Cause = {
  state: 'unknown',
  code: 'unchecked',
  reason: 'Not checked since it was resumed',
};
const ARCHIVED: Cause = { state: 'paused', code: 'archived', reason: 'No longer in the settings file' };
export const REMOVED: Cause = { state: 'paused', code: 'removed', reason: 'Deleted' };

const MAX_ATTEMPTS = 10;

function derivedFrom(
  config: MonitorConfig,
  stored?: MonitorDocument,
): Pick<MonitorDocument, 'config' | 'target' | 'sortName' | 'searchText' | 'pingToken' | 'derivedName'> {
  const target = targetOf(config);
  const searchText = [config.name, target, config.group ?? '', ...(config.tags ?? [])]
    .join('\n')
    .toLowerCase();
  const pingToken =
    config.type === 'heartbeat' ? String(config.token ?? stored?.pingToken ?? newId()) : undefined;
  const derivedName = config.name === nameFromTarget(target) ? config.name : stored?.derivedName;
  return { config, target, sortName: config.name.toLowerCase(), searchText, pingToken, derivedName };
}

function newDocument(_id: string, config: MonitorConfig, managed: boolean): MonitorDocument {
  const status = newStatus(new Date());
  const version = { _id: newId(), sequence: 0 };
  return {
    _id,
    ...derivedFrom(config),
    revision: 1,
    managed,
    shelf: 'active',
    status,
    rank: rankOf(status),
    version,
    strip: '',
  };
}

export function configUpdate(stored: MonitorDocument, config: MonitorConfig): UpdateFilter<MonitorDocument> {
  const derived = derivedFrom(config, stored);
  const $unset = derived.pingToken ? undefined : ({ pingToken: true, pulse: true } as const);
  // The wake-up lets the dispatcher see new channels while an outage is open.
  return {
    $set: { ...derived, revision: stored.revision + 1 },
    $unset,
    $push: { pending: { _id: newId() } },
  };
}

function refuseTakenToken(error: unknown): never {
  throw isDuplicateKey(error) ? invalid({ token: 'Another monitor has this token' }) : error;
}

export async function findMonitor(store: Store, _id: string): Promise<MonitorDocument> {
  const monitor = await store.monitors.findOne({ _id, shelf: { $ne: 'removed' } });
  if (!monitor) throw new Refusal('not-found', 'There is no such monitor');
  return monitor;
}

export async function createMonitor(store: Store, config: MonitorConfig): Promise<string> {
  const document = newDocument(newId(), config, false);
  await store.monitors.insertOne(document).catch(refuseTakenToken);
  await announceEdits(store, [document._id]);
  return document._id;
}

/** One that is to be paused starts so, and is never checked. */
export function firstDocument(_id: string, config: MonitorConfig, paused: boolean): MonitorDocument {
  const document = newDocument(_id, config, false);
  if (!paused) return document;
  const { $set, $push } = stateUpdate(document, PAUSED, {}).update;
  return { ...document, ...$set, pending: [$push?.pending] } as MonitorDocument;
}

export async function createImported(
  store: Store,
  monitors: (Pick<MonitorDocument, '_id' | 'config' | 'origin'> & { paused: boolean })[],
): Promise<void> {
  const documents = monitors.map(({ _id, config, origin, paused }) => ({
    ...firstDocument(_id, config, paused),
    origin,
  }));
  try {
    await store.monitors.insertMany(documents).catch(refuseTakenToken);
  } finally {
    await announceEdits(
      store,
      documents.map(({ _id }) => _id),
    );
  }
}

/** Returns false if the monitor was edited since `stored` was read. */
export async function replaceConfig(
  store: Store,
  stored: MonitorDocument,
  config: MonitorConfig,
): Promise<boolean> {
  const { matchedCount } = await store.monitors
    .updateOne({ _id: stored._id, revision: stored.revision }, configUpdate(stored, config))
    .catch(refuseTakenToken);
  await announceEdits(store, [stored._id]);
  return matchedCount === 1;
}

export function stateUpdate(
  stored: MonitorDocument,
  cause: Cause,
  changes: Changes,
): { filter: object; update: UpdateFilter<MonitorDocument> } {
  const now = new Date();
  const status = enterState(stored.status, cause, now);
  const transition = newTransition(stored.version, status, now > status.since ? now : status.since);
  const version = { _id: transition._id, sequence: transition.sequence, at: transition.at };
  // A job is given a whole period from the moment its monitor is resumed.
  const $set = { ...changes, status, rank: rankOf(status), version, beatsSeen: stored.beatCount };
  const $unset = { pulse: true, ...(changes.shelf === 'removed' && { pingToken: true as const }) } as const;
  return {
    filter: { _id: stored._id, 'version._id': stored.version._id },
    update: { $set, $unset, $push: { pending: transition } },
  };
}

/** Pauses, resumes or removes. Like the engine's own changes of state, it is conditional on the version. */
export async function changeState(
  store: Store,
  _id: string,
  cause: Cause,
  changes: Changes = {},
): Promise<void> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const stored = await findMonitor(store, _id);
    if (!changes.shelf && (stored.status.state === 'paused') === (cause.state === 'paused')) return;
    const { filter, update } = stateUpdate(stored, cause, changes);
    if ((await store.monitors.updateOne(filter, update)).matchedCount === 1)
      return announceEdits(store, [_id]);
  }
  throw new Refusal('conflict', 'The monitor keeps changing. Try again.');
}

/** Takes deleted monitors off the lists that the engine reads. */
export async function forgetMonitors(store: Store, ids: string[]): Promise<void> {
  await store.monitors.updateMany(
    { 'config.dependsOn': { $in: ids } },
    { $pullAll: { 'config.dependsOn': ids } },
  );
  await store.maintenance.updateMany({ monitors: { $in: ids } }, { $pullAll: { monitors: ids } });
}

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
  if (stored.shelf !== 'active' || !isDeepStrictEqual(stored.config, JSON.parse(JSON.stringify(config)))) {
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
  await announceEdits(
    store,
    writes.map(({ _id }) => _id),
  );
}
