import { setImmediate as nextTurn } from 'node:timers/promises';
import type { z } from 'zod';
import { Catalog } from '../core/catalog';
import type { Message } from '../core/message';
import { listSecrets, redact } from '../core/secrets';
import { oneLine, shorten } from '../core/text';
import { Deadline } from '../probes/deadline';
import { explain } from '../probes/failure';
import type { Network } from '../probes/network/network';
import type { ChannelConfig, ChannelType, MailSetup, Outcome } from './channel';
import { CHANNEL_TYPES } from './registry';

type Types = typeof CHANNEL_TYPES;

export type ChannelInput = z.input<Types[keyof Types]['schema']>;

export interface SendEnvironment {
  network: Network;
  mail: MailSetup;
  /** The time that one attempt has. */
  timeout: number;
}

const MAX_ANSWER_LENGTH = 500;

export const channelTypes = new Catalog<ChannelType>(CHANNEL_TYPES);

/** Validates a channel and fills in its defaults. Masked secrets are taken from `stored`. */
export function parseChannel(input: unknown, stored?: ChannelConfig): ChannelConfig {
  return channelTypes.parse(input, stored) as ChannelConfig;
}

/** Makes one attempt. It never throws, leaves nothing open, and its answer holds no secret. */
export async function sendMessage(
  config: ChannelConfig,
  message: Message,
  { network, mail, timeout }: SendEnvironment,
): Promise<Outcome> {
  const type = channelTypes.get(config.type);
  const trace = { phases: {}, secrets: listSecrets(type.fields, config) };
  const deadline = new Deadline(timeout);
  const outcome = await deadline
    // Node crashes if the deadline closes the socket under a TLS connection in the turn that ended its handshake.
    .run(() => type.send(config, message, { network, mail, deadline, trace }).finally(() => nextTurn()))
    .catch((error: unknown): Outcome => ({
      result: 'retry',
      answer: explain(error, type.target(config)).message,
    }));
  return { ...outcome, answer: shorten(oneLine(redact(outcome.answer, trace.secrets)), MAX_ANSWER_LENGTH) };
}
