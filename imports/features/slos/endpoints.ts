import type { z } from 'zod';
import { Refusal } from '../../core/errors';
import { describeFields } from '../../core/fields';
import { sloSchema, type Slo } from '../../core/slo';
import { validate } from '../../core/validate';
import { id } from '../../core/values';
import type { SloDocument } from '../../db/documents';
import { newId } from '../../db/ids';
import { evaluateSlo, retireSlo } from './standing';
import { byId, found, nothing, withChanges, withFieldsOf, type Changes } from '../../api/arguments';
import { CAPACITY } from '../../api/capacity';
import { method, publication } from '../../api/definition';
import { requireExisting } from '../../api/references';
import type { Services } from '../../api/services';

const MAX_SLOS = CAPACITY.slos;
const SETTINGS = Object.fromEntries(Object.keys(sloSchema.shape).map((name) => [name, 1]));

async function save({ store, links }: Services, _id: string, slo: Slo): Promise<{ _id: string }> {
  await requireExisting(store, 'monitors', 'monitors', slo.monitors);
  await requireExisting(store, 'channels', 'channels', slo.channels);
  const update = { $set: slo, ...(!slo.channels && { $unset: { channels: true as const } }) };
  const saved = await store.slos.findOneAndUpdate({ _id }, update, { upsert: true, returnDocument: 'after' });
  await evaluateSlo(store, found(saved, 'SLO'), links);
  return { _id };
}

export const fields = method({
  role: 'admin',
  readOnly: true,
  schema: nothing,
  run: async () => describeFields(sloSchema),
});

export const create = method({
  role: 'admin',
  schema: sloSchema,
  async run(slo, context) {
    if ((await context.store.slos.countDocuments()) >= MAX_SLOS)
      throw new Refusal('too-large', `There can be ${MAX_SLOS} SLOs`);
    return save(context, newId(), slo);
  },
});

export const update = method({
  role: 'admin',
  schema: withFieldsOf<Changes<z.input<typeof sloSchema>>>()({ _id: id }),
  async run({ _id, ...changes }, context) {
    const stored = found(
      await context.store.slos.findOne({ _id }, { projection: { ...SETTINGS, _id: 0 } }),
      'SLO',
    );
    return save(context, _id, validate(sloSchema, withChanges(stored, changes)));
  },
});

export const remove = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store, links }) {
    await retireSlo(store, found(await store.slos.findOne({ _id }), 'SLO'), links);
    await store.slos.deleteOne({ _id });
    return { _id };
  },
});

/** Each SLO with its standing, which is worked out every ten seconds or so. */
export const list = publication({
  role: 'viewer',
  schema: nothing,
  load: (_, { store }) =>
    store.slos
      .find({}, { limit: MAX_SLOS })
      .project<Omit<SloDocument, 'announced' | 'outgoing'>>({ ...SETTINGS, standing: 1 })
      .toArray(),
});
