import { z } from 'zod';
import { field } from '../../core/fields';
import type { Severity } from '../../core/message';
import { line } from '../../core/values';
import { channelFields } from '../channel';
import { below, hostOf, serverUrlField, trustFields } from '../destination';
import { answerOf, httpChannel, jsonRequest, readByStatus } from '../http-channel';
import { plainBody, ZERO_WIDTH_SPACE } from '../layout';

const TYPES: Record<Severity, string> = {
  critical: 'failure',
  warning: 'warning',
  good: 'success',
  info: 'info',
};
const MENTION = /(?<![\p{L}\p{N}])@(?=\S)|<(?=[!@]|users\/)/gu;

const schema = z.strictObject({
  type: z.literal('apprise'),
  ...channelFields,
  url: serverUrlField('http://apprise.example.com:8000'),
  key: field(line(128).regex(/^[\w-]+$/, 'Must have only letters, digits, _ and -'), {
    label: 'Configuration key',
    secret: 'whole',
  }),
  tag: field(line(200).optional(), {
    label: 'Tag',
    help: 'Notifies the services that have it. Left empty, all are notified.',
    section: 'Message',
  }),
  ...trustFields,
});

/** Apprise passes text on to chats that Perseid cannot know, so no one service's escape would do. */
function withoutMentions(text: string): string {
  return text.replace(MENTION, `$&${ZERO_WIDTH_SPACE}`);
}

export const apprise = httpChannel({
  label: 'Apprise',
  schema,
  audience: 'people',
  target: ({ url }) => hostOf(url),

  render: ({ url, key, tag }, message) =>
    jsonRequest(below(url, `/notify/${key}`), {
      title: withoutMentions(message.title),
      body: plainBody({ ...message, text: withoutMentions(message.text) }),
      type: TYPES[message.severity],
      format: 'text',
      // Without one, Apprise would notify only the services that have no tag.
      tag: tag ?? 'all',
    }),

  read(reply, now) {
    const answer = answerOf(reply);
    // The reply does not say which service failed, so each repeat reaches the others again.
    if (reply.status === 424) return { result: 'retry', answer, maxAttempts: 3 };
    const outcome = readByStatus(reply, now);
    if (outcome.result !== 'sent' || reply.status === 200) return outcome;
    return { result: 'permanent', answer: `Apprise sent nothing. Check the key and the tag: ${answer}` };
  },
});
