import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** 20 letters and digits: safe in a URL, a header and a DDP message, and too many to guess. */
export function newId(): string {
  return randomBytes(32)
    .toString('base64')
    .replace(/[^A-Za-z0-9]/g, '')
    .slice(0, 20);
}

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Takes the same time wherever the two differ, so that a secret cannot be guessed by timing. */
export function isSame(first: string, second: string): boolean {
  const [one, other] = [Buffer.from(first), Buffer.from(second)];
  return one.length === other.length && timingSafeEqual(one, other);
}
