// Signs a request as the Standard Webhooks specification describes.
import { createHmac, randomBytes } from 'node:crypto';
import { SECOND } from '../../core/duration';
import { line } from '../../core/values';

const PREFIX = 'whsec_';
const MIN_KEY_BYTES = 24;
const BASE64 = /^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;

export function newSigningSecret(): string {
  return PREFIX + randomBytes(32).toString('base64');
}

export function encodedKeyOf(secret: string): string {
  return secret.slice(PREFIX.length);
}

function keyOf(secret: string): Buffer {
  return Buffer.from(encodedKeyOf(secret), 'base64');
}

export const signingSecret = line(200).refine(
  (secret) =>
    secret.startsWith(PREFIX) && BASE64.test(encodedKeyOf(secret)) && keyOf(secret).length >= MIN_KEY_BYTES,
  `Must be ${PREFIX} followed by at least ${MIN_KEY_BYTES} bytes in base64`,
);

/** The timestamp is that of the attempt, since receivers refuse an old one as a replay. */
export function standardHeaders(
  id: string,
  body: string,
  now: Date,
  secret?: string,
): Record<string, string> {
  const timestamp = String(Math.floor(now.getTime() / SECOND));
  const headers = { 'webhook-id': id, 'webhook-timestamp': timestamp };
  if (!secret) return headers;
  const signature = createHmac('sha256', keyOf(secret)).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { ...headers, 'webhook-signature': `v1,${signature}` };
}
