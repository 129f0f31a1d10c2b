import { hashToken } from '../../api/callers';
import type { Services } from '../../api/services';
import { Refusal } from '../../core/errors';
import { newId } from '../../db/ids';
import { createUser, credentials, MAX_PASSWORD_LENGTH } from './accounts';

async function hasAdmin({ store }: Services): Promise<boolean> {
  return (await store.users.findOne({ role: 'admin' })) !== null;
}

/** Makes sure that there is an admin. Without ADMIN_USERNAME and ADMIN_PASSWORD, returns a one-time set-up link. */
export async function ensureAdmin(
  services: Services,
  username?: string,
  password?: string,
): Promise<string | undefined> {
  if (await hasAdmin(services)) return undefined;
  if (username && password) {
    if (!credentials.shape.username.safeParse(username).success)
      throw new Error('ADMIN_USERNAME must be one line of 1 to 100 characters.');
    if (password.length > MAX_PASSWORD_LENGTH)
      throw new Error(`ADMIN_PASSWORD must be at most ${MAX_PASSWORD_LENGTH} characters long.`);
    await createUser({ username: username.trim(), password, role: 'admin' }).catch(async (error: unknown) => {
      // Another server on the same database may have been quicker.
      if (!(await hasAdmin(services))) throw error;
    });
    return undefined;
  }
  if (username || password) throw new Error('Set both ADMIN_USERNAME and ADMIN_PASSWORD, or neither.');
  const token = newId() + newId();
  await services.store.meta.updateOne(
    { _id: 'setup' },
    { $set: { secret: hashToken(token) } },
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
    secret: hashToken(token),
  });
  if (!claimed || (await hasAdmin(services))) {
    throw new Refusal(
      'forbidden',
      'This set-up link is no longer valid. Sign in, or use the link from the latest start.',
    );
  }
  return createUser({ username, password, role: 'admin' });
}
