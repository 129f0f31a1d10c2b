import { z } from 'zod';
import { found } from '../../api/arguments';
import { hashToken } from '../../api/callers';
import { action, method, personalPublication, type User } from '../../api/definition';
import { pick } from '../../core/collections';
import { DAY, SECOND } from '../../core/duration';
import { invalid, Refusal } from '../../core/errors';
import { hasRole, ROLES } from '../../core/roles';
import { duration, line } from '../../core/values';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';

const MAX_PER_USER = 100;
const MAX_LISTED = 2000;

/** Admins see and revoke everyone's. The role is read anew, as a subscription outlasts a change of it. */
async function visibleTo(store: Store, user: User): Promise<{ userId?: string }> {
  return (await store.users.findOne({ _id: user._id, role: 'admin' })) ? {} : { userId: user._id };
}

/** Only the token's hash is stored. */
export const create = method({
  summary: 'Make an API token, which is shown this once',
  gives: '{_id, token, expires}',
  role: 'viewer',
  inPerson: true,
  perMinute: 120,
  schema: z.strictObject({
    name: line(100),
    role: z.enum(ROLES).default('viewer'),
    expiresIn: duration(SECOND, 3660 * DAY).default(90 * DAY),
  }),
  async run({ name, role, expiresIn }, { store, user }) {
    if (!hasRole(user.role, role))
      throw invalid({ role: `Must not be above your own, which is ${user.role}` });
    if ((await store.apiTokens.countDocuments({ userId: user._id })) >= MAX_PER_USER)
      throw new Refusal('too-large', `A user can have ${MAX_PER_USER} API tokens`);
    const [_id, token, expires] = [newId(), `perseid_${newId()}${newId()}`, new Date(Date.now() + expiresIn)];
    await store.apiTokens.insertOne({
      _id,
      hash: hashToken(token),
      userId: user._id,
      name,
      role,
      createdAt: new Date(),
      expires,
    });
    return { _id, token, expires };
  },
});

export const remove = action({
  summary: 'Revoke an API token',
  role: 'viewer',
  inPerson: true,
  async run({ _id }, { store, user }) {
    found(await store.apiTokens.findOneAndDelete({ _id, ...(await visibleTo(store, user)) }), 'API token');
  },
});

export const list = personalPublication({
  summary: 'List API tokens',
  gives: '{_id, name, owner, role, createdAt, expires, lastUsedAt?}',
  role: 'viewer',
  inPerson: true,
  async load(_, { store }, user) {
    const tokens = await store.apiTokens.find(await visibleTo(store, user), { limit: MAX_LISTED }).toArray();
    const owners = await store.users
      .find({ _id: { $in: tokens.map(({ userId }) => userId) } }, { projection: { username: 1 } })
      .toArray();
    return tokens.map((token) => ({
      ...pick(token, ['_id', 'name', 'role', 'createdAt', 'expires', 'lastUsedAt']),
      owner: owners.find((owner) => owner._id === token.userId)?.username,
    }));
  },
});
