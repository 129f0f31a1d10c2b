// The DDP methods of accounts-base and accounts-password that a client of Perseid can use.
import { z } from 'zod';
import { MeteorError } from '../protocol';
import { methods, type Connection, type Invocation } from './state';
import { badCredentials, checkPassword, findUserByUsername, users, type User } from './users';
import { hashToken, insertToken, newToken, tokenExpiration, type StampedToken } from './users';

/** Meteor's default rule in ddp-rate-limiter. */
const LOGINS_PER_WINDOW = 5;
const WINDOW_MS = 10_000;

export interface LoginAttempt {
  type: 'password' | 'resume';
  allowed: boolean;
  user?: User;
  error?: unknown;
  connection: Connection;
  methodArguments: unknown[];
}

type Outcome = Pick<LoginAttempt, 'type' | 'user' | 'error'> & { stamped?: StampedToken };

export const loginValidators: ((attempt: LoginAttempt) => unknown)[] = [];

/** The hashed token that each signed-in connection used. */
export const signedIn = new Map<string, { connection: Connection; hashedToken: string }>();
const recentLogins = new WeakMap<Connection, { since: number; count: number }>();

const passwordLogin = z.strictObject({
  user: z.union([
    z.strictObject({ username: z.string().min(1) }),
    z.strictObject({ email: z.string().min(1) }),
    z.strictObject({ id: z.string().min(1) }),
  ]),
  password: z.union([
    z.string().max(256),
    z.strictObject({ digest: z.string().length(64), algorithm: z.literal('sha-256') }),
  ]),
  code: z.string().optional(),
});

function parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const { success, data } = schema.safeParse(value);
  if (!success) throw new MeteorError(400, 'Match failed');
  return data;
}

function limitRate(connection: Connection): void {
  const known = recentLogins.get(connection);
  const window =
    known && performance.now() - known.since < WINDOW_MS ? known : { since: performance.now(), count: 0 };
  recentLogins.set(connection, window);
  if (++window.count <= LOGINS_PER_WINDOW) return;
  const timeToReset = Math.ceil(window.since + WINDOW_MS - performance.now());
  const reason = `Error, too many requests. Please slow down. You must wait ${Math.ceil(timeToReset / 1000)} seconds before trying again.`;
  throw new MeteorError('too-many-requests', reason, { timeToReset });
}

async function byPassword(options: unknown): Promise<Outcome> {
  const { user: query, password } = parse(passwordLogin, options);
  const user = await ('username' in query
    ? findUserByUsername(query.username)
    : users.findOne('id' in query ? { _id: query.id } : { 'emails.address': query.email }));
  if (!user) return { type: 'password', error: badCredentials() };
  return { type: 'password', user, error: (await checkPassword(user, password)).error };
}

async function byToken(token: string): Promise<Outcome> {
  const hashed = hashToken(token);
  const user = (await users.findOne({ 'services.resume.loginTokens.hashedToken': hashed })) ?? undefined;
  const when = user?.services.resume?.loginTokens.find(({ hashedToken }) => hashedToken === hashed)?.when;
  if (when && tokenExpiration(when) > new Date()) return { type: 'resume', user, stamped: { token, when } };
  const why = when ? 'Your session has expired.' : "You've been logged out by the server.";
  return { type: 'resume', user, error: new MeteorError(403, `${why} Please log in again.`) };
}

async function login(this: Invocation, raw: unknown): Promise<unknown> {
  limitRate(this.connection);
  const options = parse(z.looseObject({ resume: z.string().optional() }), raw);
  if (!options.resume && !options.password)
    throw new MeteorError(400, 'Unrecognized options for login request');
  const outcome = await (options.resume ? byToken(options.resume) : byPassword(options));
  const { type, user, error, stamped: resumed } = outcome;
  const attempt = { type, allowed: !error, user, error, connection: this.connection, methodArguments: [raw] };
  for (const validator of loginValidators) {
    const allowed = await validator(attempt);
    if (!allowed && !error) throw new MeteorError(403, 'Login forbidden');
  }
  if (error || !user) throw error;
  const stamped = resumed ?? newToken();
  if (!resumed) await insertToken(user._id, stamped);
  signedIn.set(this.connection.id, { connection: this.connection, hashedToken: hashToken(stamped.token) });
  await this.setUserId(user._id);
  return { id: user._id, token: stamped.token, tokenExpires: tokenExpiration(stamped.when), type };
}

async function logout(this: Invocation): Promise<void> {
  const hashedToken = signedIn.get(this.connection.id)?.hashedToken;
  signedIn.delete(this.connection.id);
  const $pull = { 'services.resume.loginTokens': { hashedToken } };
  if (this.userId && hashedToken) await users.updateOne({ _id: this.userId }, { $pull });
  for (const other of signedIn.values()) if (other.hashedToken === hashedToken) other.connection.close();
  await this.setUserId(null);
}

methods.set('login', login).set('logout', logout);
methods.set('createUser', () => Promise.reject(new MeteorError(403, 'Signups forbidden')));
