import type { ChannelConfig } from '../../channels/channel';
import { channelTypes, parseChannel, sendTest, type ChannelInput } from '../../channels/channels';
import { newSigningSecret } from '../../channels/webhook';
import { invalid, Refusal } from '../../core/errors';
import type { Message } from '../../core/message';
import { maskSecrets } from '../../core/secrets';
import { id } from '../../core/values';
import { ATTEMPT_TIMEOUT_MS, FAILING_AFTER } from '../../engine/alerts/courier';
import type { ChannelDocument } from '../../db/documents';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import { byId, found, nothing, withFieldsOf, type Changes } from '../../api/arguments';
import { CAPACITY } from '../../api/capacity';
import { method, publication } from '../../api/definition';
import { requireExisting } from '../../api/references';

const MAX_CHANNELS = CAPACITY.channels;

async function findChannel(store: Store, _id: string): Promise<ChannelDocument> {
  return found(await store.channels.findOne({ _id }), 'channel');
}

/** A webhook without a signing secret is given one. It is returned this once, for the receiver. */
async function prepare(
  store: Store,
  _id: string,
  config: ChannelConfig,
): Promise<{ _id: string; secret?: string }> {
  if (config.fallback === _id) throw invalid({ fallback: 'A channel cannot be its own fall-back' });
  await requireExisting(store, 'channels', 'fallback', [config.fallback]);
  if (config.type !== 'webhook' || config.secret) return { _id };
  const secret = newSigningSecret();
  config.secret = secret;
  return { _id, secret };
}

export const forms = method({
  role: 'admin',
  readOnly: true,
  schema: nothing,
  run: async () => channelTypes.forms,
});

export const create = method({
  role: 'admin',
  schema: withFieldsOf<ChannelInput>()({}),
  async run(input, { store }) {
    const config = parseChannel(input);
    if ((await store.channels.countDocuments()) >= MAX_CHANNELS)
      throw new Refusal('too-large', `There can be ${MAX_CHANNELS} channels`);
    const result = await prepare(store, newId(), config);
    await store.channels.insertOne({ _id: result._id, config, failures: 0 });
    return result;
  },
});

export const update = method({
  role: 'admin',
  schema: withFieldsOf<Changes<ChannelInput>>()({ _id: id }),
  async run({ _id, ...changes }, { store }) {
    const stored = (await findChannel(store, _id)).config;
    const config = parseChannel(channelTypes.merge(stored, changes), stored);
    const result = await prepare(store, _id, config);
    await store.channels.updateOne(
      { _id },
      { $set: { config, failures: 0 }, $unset: { disabled: true, lastAnswer: true } },
    );
    // The edit may be the mend, so what is waiting is tried again now.
    await store.deliveries.updateMany({ state: 'pending', channelId: _id }, { $set: { dueAt: new Date() } });
    return result;
  },
});

export const remove = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store }) {
    await findChannel(store, _id);
    const policy = await store.policies.findOne({ 'steps.channels': _id });
    if (policy) throw new Refusal('conflict', `The escalation policy “${policy.name}” uses this channel`);
    const managed = await store.monitors.findOne({ shelf: 'active', managed: true, 'config.channels': _id });
    if (managed)
      throw new Refusal('conflict', `The monitor “${managed._id}” in the settings file uses this channel`);
    await store.monitors.updateMany({ 'config.channels': _id }, { $pull: { 'config.channels': _id } });
    await store.channels.updateMany({ 'config.fallback': _id }, { $unset: { 'config.fallback': true } });
    await store.channels.deleteOne({ _id });
    return { _id };
  },
});

/** A channel's settings, with marks in place of its secrets. */
export const get = method({
  role: 'admin',
  readOnly: true,
  schema: byId,
  async run({ _id }, { store }) {
    const { config } = await findChannel(store, _id);
    return { _id, config: maskSecrets(channelTypes.get(config.type).fields, config) };
  },
});

/** Sends one message now, to a saved channel (`_id`, with any changes) or an unsaved one, and gives the service's answer. */
export const test = method({
  role: 'admin',
  readOnly: true,
  perMinute: 120,
  schema: withFieldsOf<Changes<ChannelInput>>()({ _id: id.optional() }),
  async run({ _id, ...input }, { store, links, environment, mail, user }) {
    const stored = _id === undefined ? undefined : (await findChannel(store, _id)).config;
    const config = parseChannel(stored ? channelTypes.merge(stored, input) : input, stored);
    const key = `test-${newId()}`;
    const message: Message = {
      id: key,
      type: 'test',
      timestamp: new Date(),
      severity: 'info',
      title: 'A test from Perseid',
      text: `${user.username} is testing the channel ${config.name}. Nothing is wrong.`,
      link: links.to('channels'),
      thread: { key, action: 'trigger' },
      data: {},
    };
    const { result, answer } = await sendTest(config, message, {
      network: environment.network,
      mail,
      timeout: ATTEMPT_TIMEOUT_MS,
    });
    return { sent: result === 'sent', answer };
  },
});

export const list = publication({
  role: 'viewer',
  schema: nothing,
  async load(_, { store }) {
    const channels = await store.channels.find({}, { limit: MAX_CHANNELS }).toArray();
    const backlog = await store.deliveries
      .aggregate<{ _id: string; count: number }>([
        { $match: { state: 'pending' } },
        { $group: { _id: '$channelId', count: { $sum: 1 } } },
      ])
      .toArray();
    return channels.map(({ _id, config, failures, disabled = false, lastAnswer, sentAt }) => {
      const type = channelTypes.get(config.type);
      return {
        ...{ _id, disabled, lastAnswer },
        ...{ name: config.name, type: config.type, isDefault: config.isDefault, fallback: config.fallback },
        label: type.label,
        target: type.target(config),
        failing: failures >= FAILING_AFTER,
        lastSentAt: sentAt?.at(-1),
        waiting: backlog.find((group) => group._id === _id)?.count ?? 0,
      };
    });
  },
});
