// The team, as admins manage it.
import { z } from 'zod';
import { byId, found } from '../../api/arguments';
import { method, personalPublication, publication, type User } from '../../api/definition';
import type { Services } from '../../api/services';
import { revisionOf } from '../../api/things/kind';
import { methodsOf } from '../../api/things/methods';
import { pick } from '../../core/collections';
import { Refusal } from '../../core/errors';
import { ROLES } from '../../core/roles';
import { foldedEmailAddress, line } from '../../core/values';
import type { UserDocument } from '../../db/documents/accounts';
import { createUser, credentials } from './accounts';
import { userKind } from './kind';
import { mailLink } from './mail-link';
import { newPasswordLink, type LinkKind } from './password-links';

const MAX_LISTED = 2000;
const managing = { role: 'admin', inPerson: true, perMinute: 300 } as const;
const newUser = { role: z.enum(ROLES).default('viewer'), email: foldedEmailAddress.optional() };

export interface Profile extends User, Pick<UserDocument, 'email' | 'createdAt'> {
  disabled: boolean;
  signsInWith: 'password' | 'provider' | 'invitation';
  twoFactor: boolean;
}

function profileOf(user: UserDocument): Profile {
  const { oidc, password, twoFactor } = user.services ?? {};
  return {
    ...pick(user, ['_id', 'username', 'email', 'createdAt']),
    role: user.role ?? 'viewer',
    disabled: user.disabled ?? false,
    signsInWith: oidc ? 'provider' : password?.bcrypt ? 'password' : 'invitation',
    twoFactor: twoFactor !== undefined,
  };
}

/** The link is also returned, for an admin to pass on where there is no mail. */
async function sendLink(
  user: Pick<UserDocument, '_id' | 'username' | 'email'>,
  kind: LinkKind,
  services: Services,
): Promise<{ _id: string; link: string; notMailed?: string }> {
  const link = await newPasswordLink(services.store.users, user._id, kind, services.links.to());
  return { _id: user._id, link, notMailed: await mailLink(user, kind, link, services) };
}

export const create = method({
  summary: 'Add a user with a password',
  gives: '{_id}',
  ...managing,
  schema: credentials.extend(newUser),
  run: async ({ email, ...user }) => ({ _id: await createUser({ ...user, own: email ? { email } : {} }) }),
});

export const invite = method({
  summary: 'Invite a user with a one-time link',
  gives: '{_id, link, notMailed?}',
  ...managing,
  schema: z.strictObject({ username: line(100), ...newUser }),
  async run({ username, role, email }, context) {
    const _id = await createUser({ username, role, own: email ? { email } : {} });
    return sendLink({ _id, username, email }, 'invitation', context);
  },
});

export const { fields, update, remove, get } = methodsOf(userKind, { inPerson: true });

/** A reset link leaves a second factor in force. */
export const newLink = method({
  summary: 'Make a new invitation or a password reset link',
  gives: '{_id, link, notMailed?}',
  ...managing,
  schema: byId,
  async run({ _id }, context) {
    const user = found(await context.store.users.findOne({ _id }), 'user');
    if (user.services?.oidc)
      throw new Refusal('conflict', 'This user signs in through the identity provider');
    return sendLink(user, user.services?.password?.bcrypt ? 'reset' : 'invitation', context);
  },
});

export const list = publication({
  summary: 'List the users',
  gives: '{_id, revision, username, role, email?, disabled, signsInWith, twoFactor}',
  role: 'admin',
  load: (_, { store }) =>
    store.users
      .find({}, { limit: MAX_LISTED, projection: { 'services.resume': 0 } })
      .map((user) => ({ ...profileOf(user), revision: revisionOf(user) }))
      .toArray(),
});

export const me = personalPublication({
  summary: 'Read your own user',
  gives: '{_id, username, role, email?, disabled, signsInWith, twoFactor}',
  role: 'viewer',
  load: (_, { store }, user) =>
    store.users
      .find({ _id: user._id }, { projection: { 'services.resume': 0 } })
      .map((stored) => ({ ...profileOf(stored), ...(user.via !== undefined && { role: user.role }) }))
      .toArray(),
});
