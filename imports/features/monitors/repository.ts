// Edits of monitors. Each is one atomic write, and is then announced to the engine.
import { isDeepStrictEqual } from 'node:util';
import type { UpdateFilter } from 'mongodb';
import { invalid, Refusal } from '../../core/errors';
import type { MonitorConfig } from '../../core/monitor';
import { enterState, newStatus, rankOf, type Status } from '../../core/status';
import type { MonitorDocument } from '../../db/documents';
import { newId } from '../../db/ids';
import { reviewRequest } from '../../db/signals';
import { isDuplicateKey, type Store } from '../../db/store';
import { newTransition } from '../../engine/checking/monitor-state';
import { nameFromTarget, targetOf } from '../../probes/monitors';

export type Cause = Pick<Status, 'state' | 'code' | 'reason'>;
type Changes = Partial<MonitorDocument>;

export const PAUSED: Cause = { state: 'paused', code: 'paused', reason: 'Paused' };
export const RESUMED: Cause = {
  state: 'unknown',
  code: 'unchecked',
  reason: 'Not checked since it was resumed',
};
export const REMOVED: Cause = { state: 'paused', code: 'removed', reason: 'Deleted' };

/** A change of state that someone asks for. */
export interface Move {
  monitor: MonitorDocument;
  cause: Cause;
  changes?: Changes;
}

/** By the ids of the monitors that were left as they were. */
export type Refusals = Map<string, Refusal>;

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
  // Padded, so that "web 9" comes before "web 10".
  const sortName = config.name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(8, '0'));
  return { config, target, sortName, searchText, pingToken, derivedName };
}

export function newDocument(_id: string, config: MonitorConfig, managed: boolean): MonitorDocument {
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
  // The review lets the dispatcher see new channels while an outage is open.
  return {
    $set: { ...derived, revision: stored.revision + 1 },
    $unset,
    $push: reviewRequest(),
  };
}

/** What is stored has no undefined fields. */
export function hasConfig(stored: MonitorDocument | undefined, config: object): boolean {
  return isDeepStrictEqual(stored?.config, JSON.parse(JSON.stringify(config)));
}

function refuseTakenToken(error: unknown): never {
  throw isDuplicateKey(error) ? invalid({ token: 'Another monitor has this token' }) : error;
}

export function noSuchMonitor(): Refusal {
  return new Refusal('not-found', 'There is no such monitor');
}

export function editedMeanwhile(): Refusal {
  return new Refusal('conflict', 'Someone else has changed this monitor in the meantime. Open it again.');
}

export async function findMonitors(store: Store, ids: string[]): Promise<Map<string, MonitorDocument>> {
  const monitors = await store.monitors.find({ _id: { $in: ids }, shelf: { $ne: 'removed' } }).toArray();
  return new Map(monitors.map((monitor) => [monitor._id, monitor]));
}

export async function findMonitor(store: Store, _id: string): Promise<MonitorDocument> {
  const monitor = await store.monitors.findOne({ _id, shelf: { $ne: 'removed' } });
  if (!monitor) throw noSuchMonitor();
  return monitor;
}

export async function createMonitor(store: Store, config: MonitorConfig): Promise<string> {
  const document = newDocument(newId(), config, false);
  await store.monitors.insertOne(document).catch(refuseTakenToken);
  await store.signals.send({ kind: 'monitors', ids: [document._id] });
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
    await store.signals.send({ kind: 'monitors', ids: documents.map(({ _id }) => _id) });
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
  await store.signals.send({ kind: 'monitors', ids: [stored._id] });
  return matchedCount === 1;
}

/** In one write, each on the condition that nobody has edited it since it was read. No token may change. */
export async function replaceConfigs(
  store: Store,
  edits: { monitor: MonitorDocument; config: MonitorConfig }[],
): Promise<Refusals> {
  if (edits.length === 0) return new Map();
  const ids = edits.map(({ monitor }) => monitor._id);
  const writes = edits.map(({ monitor, config }) => ({
    updateOne: {
      filter: { _id: monitor._id, revision: monitor.revision },
      update: configUpdate(monitor, config),
    },
  }));
  const { matchedCount } = await store.monitors.bulkWrite(writes, { ordered: false });
  await store.signals.send({ kind: 'monitors', ids });
  if (matchedCount === edits.length) return new Map();
  // The result does not say which of the writes missed.
  const present = await findMonitors(store, ids);
  const lost = edits.filter(({ monitor, config }) => !hasConfig(present.get(monitor._id), config));
  return new Map(lost.map(({ monitor }) => [monitor._id, editedMeanwhile()]));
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

function isDue({ monitor, cause, changes }: Move): boolean {
  return changes?.shelf !== undefined || (monitor.status.state === 'paused') !== (cause.state === 'paused');
}

/** Gives the moves that lost to another change of state, with their monitors as they are now. */
async function attemptMoves(store: Store, moves: Move[]): Promise<Move[]> {
  const ids = moves.map(({ monitor }) => monitor._id);
  const writes = moves.map(({ monitor, cause, changes = {} }) => ({
    updateOne: stateUpdate(monitor, cause, changes),
  }));
  const { matchedCount } = await store.monitors.bulkWrite(writes, { ordered: false });
  await store.signals.send({ kind: 'monitors', ids });
  if (matchedCount === moves.length) return [];
  const written = new Set(writes.map(({ updateOne }) => updateOne.update.$set?.version?._id));
  const present = await findMonitors(store, ids);
  return moves.flatMap((move) => {
    const monitor = present.get(move.monitor._id);
    return monitor && !written.has(monitor.version._id) ? [{ ...move, monitor }] : [];
  });
}

/** Pauses, resumes or removes. Like the engine's own changes of state, each is conditional on the version. */
export async function changeStates(store: Store, moves: Move[]): Promise<Refusals> {
  let due = moves.filter(isDue);
  for (let attempt = 0; attempt < MAX_ATTEMPTS && due.length > 0; attempt++)
    due = (await attemptMoves(store, due)).filter(isDue);
  const reason = 'The monitor keeps changing. Try again.';
  return new Map(due.map(({ monitor }) => [monitor._id, new Refusal('conflict', reason)]));
}

export async function changeState(store: Store, _id: string, cause: Cause, changes?: Changes): Promise<void> {
  const refusals = await changeStates(store, [{ monitor: await findMonitor(store, _id), cause, changes }]);
  if (refusals.size > 0) throw refusals.get(_id);
}

/** Takes deleted monitors off the lists that the engine reads. */
export async function forgetMonitors(store: Store, ids: string[]): Promise<void> {
  await store.monitors.updateMany(
    { 'config.dependsOn': { $in: ids } },
    { $pullAll: { 'config.dependsOn': ids } },
  );
  await store.maintenance.updateMany({ monitors: { $in: ids } }, { $pullAll: { monitors: ids } });
}
