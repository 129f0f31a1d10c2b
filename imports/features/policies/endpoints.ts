import type { z } from 'zod';
import { byId, found, nothing, withFieldsOf } from '../../api/arguments';
import { CAPACITY } from '../../api/capacity';
import { method, publication } from '../../api/definition';
import { requireExisting } from '../../api/references';
import { Refusal } from '../../core/errors';
import { policySchema, type Policy } from '../../core/escalation';
import { describeFields } from '../../core/fields';
import { validate } from '../../core/validate';
import { id } from '../../core/values';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';

const MAX_POLICIES = CAPACITY.policies;

async function checkChannels(store: Store, { steps }: Policy): Promise<void> {
  for (const [index, { channels }] of steps.entries())
    await requireExisting(store, 'channels', `steps.${index}.channels`, channels);
}

export const fields = method({
  role: 'admin',
  readOnly: true,
  schema: nothing,
  run: async () => describeFields(policySchema),
});

export const create = method({
  role: 'admin',
  schema: policySchema,
  async run(policy, { store }) {
    if ((await store.policies.countDocuments()) >= MAX_POLICIES)
      throw new Refusal('too-large', `There can be ${MAX_POLICIES} policies`);
    await checkChannels(store, policy);
    const { insertedId } = await store.policies.insertOne({ _id: newId(), ...policy });
    return { _id: insertedId };
  },
});

export const update = method({
  role: 'admin',
  schema: withFieldsOf<Partial<z.input<typeof policySchema>>>()({ _id: id }),
  async run({ _id, ...changes }, { store }) {
    const stored = found(
      await store.policies.findOne({ _id }, { projection: { _id: 0 } }),
      'escalation policy',
    );
    const policy = validate(policySchema, { ...stored, ...changes });
    await checkChannels(store, policy);
    await store.policies.replaceOne({ _id }, policy);
    await store.signals.send({
      kind: 'review',
      monitors: { 'config.escalation': _id, 'watch.outage': { $exists: true } },
    });
    return { _id };
  },
});

export const remove = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store }) {
    const user = await store.monitors.findOne({ shelf: 'active', 'config.escalation': _id });
    if (user) throw new Refusal('conflict', `The monitor “${user.config.name}” uses this policy`);
    found(await store.policies.findOneAndDelete({ _id }), 'escalation policy');
    return { _id };
  },
});

export const list = publication({
  role: 'viewer',
  schema: nothing,
  load: (_, { store }) => store.policies.find({}, { limit: MAX_POLICIES }).toArray(),
});
