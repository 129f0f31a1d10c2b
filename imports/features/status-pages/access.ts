// What lets a visitor into a private page.
import { createHmac, randomBytes, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import type { PageDocument } from '../../db/documents/status-pages';
import { isSame } from '../../db/ids';

/** Unlike bcryptjs, scrypt works off the event loop, so a guesser cannot delay checks. */
const derive = promisify<string, string, number, Buffer>(scrypt);

export function newSecret(): string {
  return randomBytes(24).toString('base64url');
}

export async function hashPassword(password: string, salt = newSecret()): Promise<string> {
  return `scrypt:${salt}:${(await derive(password.normalize(), salt, 32)).toString('base64url')}`;
}

export async function isPassword({ passwordHash = '' }: PageDocument, password: string): Promise<boolean> {
  return isSame(await hashPassword(password, passwordHash.split(':')[1]), passwordHash);
}

export function sign({ secret }: PageDocument, ...parts: string[]): string {
  return createHmac('sha256', secret).update(JSON.stringify(parts)).digest('base64url');
}

/** A ticket travels in a URL for a moment, and is exchanged for a cookie. */
type Purpose = 'ticket' | 'cookie';

export function issuePass(page: PageDocument, purpose: Purpose, lifeMs: number, holder = ''): string {
  const claims = [Buffer.from(holder).toString('base64url'), String(Date.now() + lifeMs)];
  return [...claims, sign(page, purpose, ...claims)].join('.');
}

export function readPass(page: PageDocument, purpose: Purpose, pass = ''): { holder: string } | undefined {
  const [user = '', expires = '', signature = ''] = pass.split('.');
  const isValid = isSame(signature, sign(page, purpose, user, expires)) && Number(expires) > Date.now();
  return isValid ? { holder: Buffer.from(user, 'base64url').toString() } : undefined;
}
