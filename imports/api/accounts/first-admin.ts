import { Accounts } from 'meteor/accounts-base';
import { Refusal } from '../../core/errors';
import { newId } from '../../engine/ids';
import type { Services } from '../services';
import { createUser } from './accounts';

async function hasAdmin({ users }: Services): Promise<boolean> {
  return (await users.findOne({ role: 'admin' })) !== null;
}

/** Makes sure that someone can sign in. Returns a one-time set-up link if that takes a person. */
export async function ensureAdmin(
  services: Services,
  username?: string,
  password?: string,
): Promise<string | undefined> {
  if (await hasAdmin(services)) return undefined;
  if (username && password) {
    await createUser({ username: username.trim(), password, role: 'admin' });
    return undefined;
  }
  if (username || password) throw new Error('Set both ADMIN_USERNAME and ADMIN_PASSWORD, or neither.');
  const token = newId() + newId();
  await services.store.meta.updateOne(
    { _id: 'setup' },
    { $set: { secret: Accounts._hashLoginToken(token) } },
    { upsert: true },
  );
  // After "#", the token reaches no proxy's log.
  return `${services.links.to('setup')}#${token}`;
}

export async function redeemSetupLink(
  services: Services,
  token: string,
  username: string,
  password: string,
): Promise<string> {
  const claimed = await services.store.meta.findOneAndDelete({
    _id: 'setup',
    secret: Accounts._hashLoginToken(token),
  });
  if (!claimed || (await hasAdmin(services))) {
    throw new Refusal(
      'forbidden',
      'This set-up link is no longer valid. Sign in, or use the link from the latest start.',
    );
  }
  return createUser({ username, password, role: 'admin' });
}
