import { z } from 'zod';
import { DAY, SECOND } from '../../core/duration';
import { invalid, Refusal } from '../../core/errors';
import { describeFields, field } from '../../core/fields';
import { HOME } from '../../core/locations';
import { duration, id } from '../../core/values';
import type { Links } from '../../engine/alerts/links';
import { newId } from '../../db/ids';
import type { AgentDocument } from '../../db/documents/agents';
import { setAgentState } from '../../engine/agents/silence';
import { isDuplicateKey, type Store } from '../../db/store';
import { hashToken } from '../../api/callers';
import { byId, found, nothing } from '../../api/arguments';
import { method, publication } from '../../api/definition';
import { requireExisting } from '../../api/references';

const MAX_AGENTS = 200;

const silentAfter = duration(3 * SECOND, DAY);
const channels = z.array(id).max(50);
const agentSchema = z.strictObject({
  name: field(
    z
      .string()
      .trim()
      .regex(/^[\p{L}\p{N}][\p{L}\p{N}_-]{0,39}$/u, 'Must be up to 40 letters, digits, - and _')
      .refine((name) => name.toLowerCase() !== HOME, `"${HOME}" stands for Perseid itself`)
      // Votes are kept in an object, by this name.
      .refine((name) => !(name in Object.prototype), 'Must be another name'),
    {
      label: 'Name',
      placeholder: 'frankfurt',
      help: 'Monitors name the location by it. It cannot be changed.',
    },
  ),
  silentAfter: field(silentAfter.default(30 * SECOND), {
    label: 'Silent after',
    help: 'Without a word for this long, it loses its votes and an alert goes out.',
    widget: 'duration',
  }),
  channels: field(channels.optional(), {
    label: 'Alert channels',
    help: 'Left empty, the default channels are told.',
    widget: 'references',
    source: 'channels',
  }),
});

function newToken(): string {
  return `perseid_agent_${newId()}${newId()}`;
}

async function findAgent(store: Store, _id: string): Promise<AgentDocument> {
  return found(await store.agents.findOne({ _id }), 'agent');
}

export const fields = method({
  role: 'admin',
  readOnly: true,
  schema: nothing,
  run: async () => describeFields(agentSchema),
});

/** The token is returned this once. Only its hash is stored. It opens monitors' secrets, so no API token can make one. */
export const create = method({
  role: 'admin',
  inPerson: true,
  schema: agentSchema,
  async run({ name, ...settings }, { store }) {
    if ((await store.agents.countDocuments()) >= MAX_AGENTS)
      throw new Refusal('too-large', `There can be ${MAX_AGENTS} agents`);
    await requireExisting(store, 'channels', 'channels', settings.channels);
    const token = newToken();
    await store.agents
      .insertOne({
        _id: name,
        ...settings,
        hash: hashToken(token),
        state: 'waiting',
        since: new Date(),
        calls: 0,
      })
      .catch((error: unknown) => {
        throw isDuplicateKey(error) ? invalid({ name: 'Another agent has this name' }) : error;
      });
    return { _id: name, token };
  },
});

export const update = method({
  role: 'admin',
  schema: byId.extend({ silentAfter: silentAfter.optional(), channels: channels.nullish() }),
  async run({ _id, ...changes }, { store }) {
    await findAgent(store, _id);
    await requireExisting(store, 'channels', 'channels', changes.channels ?? []);
    const $set = { silentAfter: changes.silentAfter, channels: changes.channels ?? undefined };
    await store.agents.updateOne(
      { _id },
      { $set, ...(changes.channels === null && { $unset: { channels: true } }) },
    );
    return { _id };
  },
});

/** Gives a new token. The old one stops working at once. */
export const renew = method({
  role: 'admin',
  inPerson: true,
  schema: byId,
  async run({ _id }, { store, links }) {
    const agent = await findAgent(store, _id);
    const token = newToken();
    await store.agents.updateOne({ _id }, { $set: { hash: hashToken(token) } });
    if (agent.state === 'revoked') await setAgentState(store, links, agent, 'waiting');
    return { _id, token };
  },
});

async function revokeToken(store: Store, links: Links, _id: string): Promise<void> {
  await store.agents.updateOne({ _id }, { $unset: { hash: true } });
  // A report that was let in a moment ago may change the state under us.
  for (
    let agent = await findAgent(store, _id);
    agent.state !== 'revoked';
    agent = await findAgent(store, _id)
  )
    await setAgentState(store, links, agent, 'revoked');
}

export const revoke = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store, links }) {
    await revokeToken(store, links, _id);
    return { _id };
  },
});

export const remove = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store, links }) {
    const user = await store.monitors.findOne({ 'config.locations': _id, shelf: 'active' });
    if (user) throw new Refusal('conflict', `The monitor “${user.config.name}” is checked from this agent`);
    await revokeToken(store, links, _id);
    await store.agents.deleteOne({ _id });
    return { _id };
  },
});

export const list = publication({
  role: 'viewer',
  schema: nothing,
  async load(_, { store }) {
    const agents = await store.agents.find({}, { sort: { _id: 1 }, limit: MAX_AGENTS }).toArray();
    const counts = await Promise.all(
      agents.map(({ _id }) => store.monitors.countDocuments({ 'config.locations': _id, shelf: 'active' })),
    );
    return agents.map(({ _id, state, since, lastSeenAt, address, clockError, backlog, ...rest }, index) => ({
      ...{ _id, name: _id, state, since, lastSeenAt, address, clockError, backlog },
      ...{ silentAfter: rest.silentAfter, channels: rest.channels, monitors: counts[index] ?? 0 },
    }));
  },
});
