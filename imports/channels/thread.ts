import { createHash } from 'node:crypto';
import type { Message } from '../core/message';

const PORTABLE_KEY = /^[\w:-]{1,200}$/;

/** The key of the message's thread, hashed if a service might refuse its length or its characters. */
export function threadKeyOf({ thread }: Message): string {
  return PORTABLE_KEY.test(thread.key) ? thread.key : createHash('sha256').update(thread.key).digest('hex');
}
