import type { z } from 'zod';
import { byId, found, nothing, withChanges, withFieldsOf, type Changes } from '../../api/arguments';
import { CAPACITY } from '../../api/capacity';
import { method, publication } from '../../api/definition';
import { requireExisting } from '../../api/references';
import { invalid, Refusal } from '../../core/errors';
import { describeFields } from '../../core/fields';
import { currentOrNext, maintenanceSchema, type MaintenanceWindow } from '../../core/maintenance';
import { validate } from '../../core/validate';
import { id } from '../../core/values';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';

const MAX_WINDOWS = CAPACITY.maintenance;

async function save(store: Store, _id: string, window: MaintenanceWindow): Promise<{ _id: string }> {
  await requireExisting(store, 'monitors', 'monitors', window.monitors);
  await store.maintenance.replaceOne({ _id }, { ...window, savedAt: new Date() }, { upsert: true });
  await store.signals.send({ kind: 'maintenance' });
  return { _id };
}

export const fields = method({
  role: 'operator',
  readOnly: true,
  schema: nothing,
  run: async () => describeFields(maintenanceSchema),
});

export const create = method({
  role: 'operator',
  schema: maintenanceSchema,
  async run(window, { store }) {
    if (!currentOrNext(window, Date.now()))
      throw invalid({ start: `In ${window.timeZone}, this window is over already` });
    if ((await store.maintenance.countDocuments()) >= MAX_WINDOWS) {
      throw new Refusal(
        'too-large',
        `There can be ${MAX_WINDOWS} maintenance windows. Delete some that are over.`,
      );
    }
    return save(store, newId(), window);
  },
});

export const update = method({
  role: 'operator',
  schema: withFieldsOf<Changes<z.input<typeof maintenanceSchema>>>()({ _id: id }),
  async run({ _id, ...changes }, { store }) {
    const stored = found(
      await store.maintenance.findOne({ _id }, { projection: { _id: 0, savedAt: 0 } }),
      'maintenance window',
    );
    return save(store, _id, validate(maintenanceSchema, withChanges(stored, changes)));
  },
});

export const remove = method({
  role: 'operator',
  schema: byId,
  async run({ _id }, { store }) {
    found(await store.maintenance.findOneAndDelete({ _id }), 'maintenance window');
    await store.signals.send({ kind: 'maintenance' });
    return { _id };
  },
});

/** Each window, with the occurrence that is under way or comes next. */
export const list = publication({
  role: 'viewer',
  schema: nothing,
  async load(_, { store }) {
    const now = Date.now();
    return (await store.maintenance.find({}, { limit: MAX_WINDOWS }).toArray()).map((window) => {
      const period = currentOrNext(window, now);
      return {
        ...window,
        next: period && { from: new Date(period.from), to: new Date(period.to) },
        active: period !== undefined && period.from <= now,
      };
    });
  },
});
