import { createHash } from 'node:crypto';
import type { Message } from '../core/message';

const PORTABLE_KEY = /^[\w:-]{1,200}$/;

/** The key of the message's thread, hashed if a service might refuse its length or its characters. */
export function threadKeyOf({ thread }: Message): string {
  return PORTABLE_KEY.test(thread.key) ? thread.key : createHash('sha256').update(thread.key).digest('hex');
}

/** The message again for each other thread that it ends. */
export function forEarlierThreads(message: Message): Message[] {
  const { action, earlier = [] } = message.thread;
  return earlier.map((key, index) => ({
    ...message,
    id: `${message.id}-${index + 1}`,
    thread: { key, action },
  }));
}
