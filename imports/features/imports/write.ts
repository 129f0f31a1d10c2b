// Writes what is new in a plan. Each thing is known again by its key, so an import that was cut short can be run again.
import type { Services } from '../../api/services';
import { newSigningSecret } from '../../channels/webhook';
import { inPortions } from '../../core/collections';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import type { Plan } from '../../importers/plan';
import { createImported } from '../monitors/repository';
import { channelsForNewMonitor } from '../monitors/rules';
import { savePage } from '../status-pages/save';
import { writeHistory } from './history/history';
import type { Existing } from './reconcile';

const MONITORS_PER_WRITE = 250;

type IdOf = (key: string) => string;

interface WriteOptions {
  paused: boolean;
  /** Told how many of the source's checks are dealt with. It may throw, to stop the import. */
  onProgress: (read: number) => void;
}

async function writeMonitors(
  store: Store,
  plan: Plan,
  idOf: IdOf,
  existing: Existing,
  options: WriteOptions,
): Promise<void> {
  const defaults = await channelsForNewMonitor(store);
  const added = plan.monitors.filter(({ key }) => !existing.has(key));
  for (const planned of inPortions(added, MONITORS_PER_WRITE)) {
    const portion = planned.map(({ key, id, marks = [key], config, paused }) => ({
      _id: idOf(key),
      config: { ...config, ...(config.channels ? { channels: config.channels.map(idOf) } : defaults) },
      origin: { source: plan.source, id, marks, importedAt: new Date() },
      paused: paused || options.paused,
    }));
    await createImported(store, portion);
    options.onProgress(0);
  }
}

async function writeHistories(
  store: Store,
  plan: Plan,
  idOf: IdOf,
  { onProgress }: WriteOptions,
): Promise<void> {
  let done = 0;
  for (const { key } of plan.monitors) {
    const source = plan.history?.monitors.get(key);
    if (!source) continue;
    const _id = idOf(key);
    const origin = (await store.monitors.findOne({ _id }, { projection: { origin: 1 } }))?.origin;
    let read = 0;
    if (origin)
      await writeHistory(store, { _id, origin }, source, (checks) =>
        onProgress(done + Math.min((read += checks), source.checks)),
      );
    onProgress((done += source.checks));
  }
}

export async function writePlan(
  services: Services,
  plan: Plan,
  existing: Existing,
  options: WriteOptions,
): Promise<void> {
  const { store } = services;
  const ids = new Map(existing);
  const idOf: IdOf = (key) => ids.get(key) ?? (ids.set(key, newId()).get(key) as string);
  const isNew = ({ key }: { key: string }): boolean => !existing.has(key);

  for (const { key, config } of plan.channels.filter(isNew)) {
    const signed = config.type === 'webhook' ? { ...config, secret: newSigningSecret() } : config;
    await store.channels.insertOne({ _id: idOf(key), config: signed, importKey: key, failures: 0 });
  }
  await writeMonitors(store, plan, idOf, existing, options);
  for (const { key, window } of plan.maintenance.filter(isNew)) {
    await store.maintenance.insertOne({
      _id: key,
      ...window,
      monitors: window.monitors.map(idOf),
      savedAt: new Date(),
    });
    await store.signals.send({ kind: 'maintenance' });
  }
  for (const { key, page } of plan.statusPages.filter(isNew)) {
    const monitors = page.monitors.map((entry) => ({ ...entry, monitorId: idOf(entry.monitorId) }));
    await savePage(services, { ...page, monitors }, undefined, key);
  }
  await writeHistories(store, plan, idOf, options);
}
