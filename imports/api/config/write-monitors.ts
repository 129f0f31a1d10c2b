// Monitors are written in batches: one at a time, 10,000 would take minutes.
import { setTimeout as sleep } from 'node:timers/promises';
import type { AnyBulkWriteOperation } from 'mongodb';
import { Refusal } from '../../core/errors';
import type { MonitorConfig } from '../../core/monitor';
import type { MonitorDocument } from '../../db/documents';
import type { Store } from '../../db/store';
import {
  changeStates,
  configUpdate,
  firstDocument,
  forgetMonitors,
  hasConfig,
  PAUSED,
  REMOVED,
  RESUMED,
  type Move,
} from '../../features/monitors/repository';
import type { Step } from './steps';

type Write = AnyBulkWriteOperation<MonitorDocument>;

const PURGE_WAIT_MS = 30_000;

/** A deleted monitor keeps its key until its last alerts are queued and its history is gone. */
export async function waitForDeleted(store: Store, steps: Step[]): Promise<void> {
  const keys = new Set(
    steps.filter(({ section, stored }) => section === 'monitors' && !stored).map(({ key }) => key),
  );
  const deadline = performance.now() + PURGE_WAIT_MS;
  while (keys.size > 0) {
    const taken = (await store.monitors.distinct('_id', { shelf: 'removed' })).find((key) => keys.has(key));
    if (taken === undefined) return;
    if (performance.now() > deadline)
      throw new Refusal(
        'conflict',
        `An earlier monitor with the key “${taken}” is still being deleted. Try again in a minute.`,
      );
    await sleep(100);
  }
}

/** Tokens are unique, so one that passes from monitor to monitor has to be given up first. */
export async function releaseTokens(store: Store, steps: Step[]): Promise<void> {
  const claimants = new Map(
    steps.flatMap(({ key, wanted }) => (wanted?.token ? [[wanted.token, key] as const] : [])),
  );
  const givers = steps.filter(
    ({ key, stored }) => (claimants.get(stored?.monitor?.pingToken ?? '') ?? key) !== key,
  );
  if (givers.length > 0)
    await store.monitors.updateMany(
      { _id: { $in: givers.map(({ key }) => key) } },
      { $unset: { pingToken: true } },
    );
}

function configWrites({ key, stored, wanted }: Step): Write[] {
  const { paused, ...config } = wanted as MonitorConfig;
  const before = stored?.monitor;
  if (!before)
    return [{ insertOne: { document: firstDocument(key, config as MonitorConfig, paused === true) } }];
  if (!before.managed && hasConfig(before, config)) return [];
  const update = configUpdate(before, config as MonitorConfig);
  return [
    {
      updateOne: {
        filter: { _id: key, revision: before.revision },
        update: { ...update, $set: { ...update.$set, managed: false } },
      },
    },
  ];
}

async function move(store: Store, moves: Move[]): Promise<void> {
  const [refusal] = (await changeStates(store, moves)).values();
  if (refusal) throw refusal;
}

function pauseOrResume({ stored, wanted }: Step): Move[] {
  const [monitor, cause] = [stored?.monitor, wanted?.paused ? PAUSED : RESUMED];
  if (monitor?.shelf === 'archived') return [{ monitor, cause, changes: { shelf: 'active' } }];
  return monitor && stored?.settings.paused !== wanted?.paused ? [{ monitor, cause }] : [];
}

export async function saveMonitors(store: Store, steps: Step[]): Promise<void> {
  const writes = steps.flatMap(configWrites);
  const { insertedCount = 0, matchedCount = 0 } =
    writes.length > 0 ? await store.monitors.bulkWrite(writes) : {};
  await move(store, steps.flatMap(pauseOrResume));
  await store.signals.send({ kind: 'monitors', ids: steps.map(({ key }) => key) });
  if (insertedCount + matchedCount < writes.length)
    throw new Refusal('conflict', 'Someone else has changed a monitor in the meantime');
}

export async function removeMonitors(store: Store, steps: Step[]): Promise<void> {
  const monitors = steps.flatMap(({ stored }) => stored?.monitor ?? []);
  const keys = steps.map(({ key }) => key);
  await move(
    store,
    monitors.map((monitor) => ({ monitor, cause: REMOVED, changes: { shelf: 'removed' } })),
  );
  await forgetMonitors(store, keys);
}
