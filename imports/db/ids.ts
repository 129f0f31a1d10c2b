import { createHash, randomBytes } from 'node:crypto';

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
