import { createHash } from 'node:crypto';
import { Accounts } from 'meteor/accounts-base';
import { Meteor } from 'meteor/meteor';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { z } from 'zod';
import { Refusal } from '../../core/errors';
import type { Role } from '../../core/roles';
import { line } from '../../core/values';
import { isDuplicateKey } from '../../engine/store';
import type { Services } from '../services';

export const MAX_PASSWORD_LENGTH = 256;

export const credentials = z.strictObject({
  username: line(100),
  password: z.string().min(8).max(MAX_PASSWORD_LENGTH),
});

/** Meteor limits sign-ins for each connection, and a guesser can open another. These count by address. */
const failuresByAccount = new RateLimiterMemory({ points: 10, duration: 60 });
const failuresByAddress = new RateLimiterMemory({ points: 100, duration: 60 });

/**
 * Counts a failed sign-in, and refuses any sign-in, right or wrong, after too many.
 * A name that nobody has is counted like an account, or the refusals would tell which names exist.
 */
async function throttle(address: string, account: string, failed: boolean): Promise<void> {
  for (const [limiter, key] of [
    [failuresByAddress, address],
    [failuresByAccount, `${address} ${account}`],
  ] as const) {
    const state = await limiter.get(key);
    if (state && state.remainingPoints === 0) {
      throw new Refusal(
        'too-many-requests',
        `Too many failed sign-ins. Try again in ${Math.ceil(state.msBeforeNext / 1000)} s.`,
      );
    }
    if (failed) await limiter.penalty(key);
  }
}

interface LoginAttempt {
  type: string;
  allowed: boolean;
  user?: { _id: string };
  connection: { clientAddress: string | null };
  methodArguments: ({ user?: { username?: unknown } } | null)[];
}

export function configureAccounts(): void {
  Accounts.config({ forbidClientAccountCreation: true });
  Accounts.onCreateUser((options, user) => ({ ...user, role: (options as { role?: Role }).role }));
  // Meteor lets users write their own profile unless told otherwise.
  Meteor.users.deny({ insert: () => true, update: () => true, remove: () => true });
  Accounts.validateLoginAttempt(
    async ({ type, allowed, user, connection, methodArguments }: LoginAttempt) => {
      if (type === 'resume') return allowed;
      const name = methodArguments[0]?.user?.username;
      const account = user?._id ?? (typeof name === 'string' ? name.slice(0, 100).toLowerCase() : '');
      await throttle(connection.clientAddress ?? '', account, !allowed).catch((refusal: Refusal) => {
        throw new Meteor.Error(refusal.code, refusal.message);
      });
      return allowed;
    },
  );
}

export async function createUser(options: {
  username: string;
  password: string;
  role: Role;
}): Promise<string> {
  return Accounts.createUserAsync(options).catch((error: unknown) => {
    const isTaken = (error as Meteor.Error).error === 403 || isDuplicateKey(error);
    throw isTaken ? new Refusal('conflict', 'This user name is taken', { username: 'Is taken' }) : error;
  });
}

/** The REST twin of the DDP `login` method. Its token is an ordinary login token. */
export async function signIn(
  username: string,
  password: string,
  address: string,
): Promise<{ id: string; token: string; tokenExpires: Date }> {
  const user = await Accounts.findUserByUsername(username);
  const account = user?._id ?? username.toLowerCase();
  await throttle(address, account, false);
  const digest = createHash('sha256').update(password).digest('hex');
  const isRight = user && !(await Accounts._checkPasswordAsync(user, { digest, algorithm: 'sha-256' })).error;
  await throttle(address, account, !isRight);
  if (!isRight) throw new Refusal('unauthorized', 'Wrong user name or password');
  const stamped = Accounts._generateStampedLoginToken();
  await Accounts._insertLoginToken(user._id, stamped);
  return { id: user._id, token: stamped.token, tokenExpires: Accounts._tokenExpiration(stamped.when) };
}

export async function userIdOfToken(token: string, { users }: Services): Promise<string | undefined> {
  const hashedToken = Accounts._hashLoginToken(token);
  const projection = { 'services.resume.loginTokens.$': 1 };
  const user = await users.findOne(
    { 'services.resume.loginTokens.hashedToken': hashedToken },
    { projection },
  );
  const issued = user?.services?.resume?.loginTokens?.[0]?.when;
  return issued && Accounts._tokenExpiration(issued) > new Date() ? user._id : undefined;
}
