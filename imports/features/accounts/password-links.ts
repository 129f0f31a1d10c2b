// One-time links that set a password: an invitation, or a reset. No Meteor here, since the command line makes them too.
import { createHash } from 'node:crypto';
import { DAY, HOUR } from '../../core/duration';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';

export const LINK_LIFETIMES = { invitation: 7 * DAY, reset: HOUR };

export type LinkKind = keyof typeof LINK_LIFETIMES;

export function hashLinkToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

/** Replaces any earlier link of the user's. After "#", the token reaches no proxy's log. */
export async function newPasswordLink(
  users: Store['users'],
  _id: string,
  kind: LinkKind,
  rootUrl: string,
): Promise<string> {
  const token = newId() + newId();
  const link = { hash: hashLinkToken(token), expires: new Date(Date.now() + LINK_LIFETIMES[kind]) };
  await users.updateOne({ _id }, { $set: { 'services.link': link } });
  return `${rootUrl.replace(/\/*$/, '/')}password#${token}`;
}
