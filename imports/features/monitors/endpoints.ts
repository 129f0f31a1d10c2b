import { z } from 'zod';
import { invalid } from '../../core/errors';
import type { MonitorConfig } from '../../core/monitor';
import { maskSecrets } from '../../core/secrets';
import { id } from '../../core/values';
import {
  changeState,
  createMonitor,
  editedMeanwhile,
  findMonitor,
  forgetMonitors,
  PAUSED,
  REMOVED,
  replaceConfig,
  RESUMED,
} from './repository';
import type { Store } from '../../db/store';
import { monitorTypes, parseMonitor, type MonitorInput } from '../../probes/monitors';
import { isPolled, runCheck } from '../../probes/run';
import { byId, nothing, withFieldsOf, type Changes } from '../../api/arguments';
import { method } from '../../api/definition';
import { checkReferences } from '../../api/references';
import { searchFilter } from './rows';
import {
  channelsForNewMonitor,
  oneEditAtATime,
  refuseIfArchived,
  refuseIfManaged,
  removalRule,
} from './rules';
import { selectionSchema, selectMonitors } from './select';

/** Enough for a script to load or change 10,000 monitors in one go. */
const BULK_PER_MINUTE = 30_000;

/** `secretsFrom` names the monitor whose secrets the marks in a clone or a test stand for. */
const newMonitor = withFieldsOf<MonitorInput>()({ secretsFrom: id.optional() });

async function parseNew(
  store: Store,
  { secretsFrom, ...input }: z.output<typeof newMonitor>,
): Promise<MonitorConfig> {
  return parseMonitor(
    input,
    secretsFrom === undefined ? undefined : (await findMonitor(store, secretsFrom)).config,
  );
}

export const forms = method({
  role: 'viewer',
  readOnly: true,
  schema: nothing,
  run: async () => monitorTypes.forms,
});

export const create = method({
  role: 'admin',
  perMinute: BULK_PER_MINUTE,
  schema: newMonitor,
  async run(input, { store }) {
    const config = await parseNew(store, input);
    await checkReferences(store, new Map([['', config]]), (_, field) => field);
    const defaults = config.channels ? {} : await channelsForNewMonitor(store);
    return { _id: await createMonitor(store, { ...config, ...defaults }) };
  },
});

export const update = method({
  role: 'admin',
  perMinute: BULK_PER_MINUTE,
  // With `revision`, the edit is refused if someone else has saved since that one was read.
  schema: withFieldsOf<Changes<MonitorInput>>()({ _id: id, revision: z.number().optional() }),
  run: ({ _id, revision, ...changes }, { store }) =>
    oneEditAtATime(async () => {
      const stored = await findMonitor(store, _id);
      refuseIfManaged(stored);
      if (revision !== undefined && revision !== stored.revision) throw editedMeanwhile();
      const config = parseMonitor(monitorTypes.merge(stored.config, changes), stored.config);
      await checkReferences(store, new Map([[_id, config]]), (_, field) => field);
      if (!(await replaceConfig(store, stored, config))) throw editedMeanwhile();
      return { _id };
    }),
});

export const remove = method({
  role: 'admin',
  perMinute: BULK_PER_MINUTE,
  schema: byId,
  run: ({ _id }, { store }) =>
    oneEditAtATime(async () => {
      const refuseIfNeeded = await removalRule(store, [_id]);
      refuseIfNeeded(await findMonitor(store, _id));
      await changeState(store, _id, REMOVED, { shelf: 'removed' });
      await forgetMonitors(store, [_id]);
      return { _id };
    }),
});

/** Pausing is no edit of the monitor, so one from the settings file can be paused too. */
export const pause = method({
  role: 'operator',
  perMinute: BULK_PER_MINUTE,
  schema: byId,
  async run({ _id }, { store }) {
    await changeState(store, _id, PAUSED);
    return { _id };
  },
});

export const resume = method({
  role: 'operator',
  perMinute: BULK_PER_MINUTE,
  schema: byId,
  async run({ _id }, { store }) {
    refuseIfArchived(await findMonitor(store, _id));
    await changeState(store, _id, RESUMED);
    return { _id };
  },
});

export const test = method({
  role: 'admin',
  readOnly: true,
  perMinute: 600,
  schema: newMonitor,
  async run(input, { store, environment }) {
    const config = await parseNew(store, input);
    if (!isPolled(config))
      throw invalid({ type: 'A heartbeat cannot be tested from here: its job calls Perseid' });
    return runCheck(config, environment);
  },
});

/** A monitor's settings, with marks in place of its secrets. */
export const get = method({
  role: 'admin',
  readOnly: true,
  schema: byId,
  async run({ _id }, { store, links }) {
    const { config, revision, managed, pingToken } = await findMonitor(store, _id);
    const urls = pingToken
      ? { pingUrl: links.to('ping', pingToken), pushUrl: links.to('api', 'push', pingToken) }
      : undefined;
    return {
      _id,
      revision,
      managed,
      config: maskSecrets(monitorTypes.get(config.type).fields, config),
      ...urls,
    };
  },
});

/** Names for a picker: those of `ids`, and the first few that match `search`. */
export const names = method({
  role: 'viewer',
  readOnly: true,
  schema: z.strictObject({
    search: z.string().max(200).default(''),
    ids: z.array(id).max(10_000).default([]),
  }),
  async run({ search, ids }, { store }) {
    const projection = { 'config.name': 1 };
    const chosen = await store.monitors.find({ _id: { $in: ids } }, { projection }).toArray();
    const others = { shelf: 'active' as const, _id: { $nin: ids }, ...searchFilter(search) };
    const matching = await store.monitors
      .find(others, { projection, sort: { rank: 1, sortName: 1 }, limit: 20 })
      .toArray();
    return [...chosen, ...matching].map(({ _id, config }) => ({ _id, name: config.name }));
  },
});

/** The monitors with these names, ids, tags or groups, worst first, and the server's time. */
export const select = method({
  role: 'viewer',
  readOnly: true,
  perMinute: 300,
  schema: selectionSchema,
  run: async (selection, { store }) => ({
    monitors: await selectMonitors(store, selection),
    now: new Date(),
  }),
});

export const tags = method({
  role: 'viewer',
  readOnly: true,
  schema: nothing,
  async run(_, { store }) {
    const all: unknown[] = await store.monitors.distinct('config.tags', { shelf: 'active' });
    return all.filter((tag) => typeof tag === 'string').slice(0, 1000);
  },
});
