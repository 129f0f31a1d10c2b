import type { ChannelType } from './channel';
import { webhook } from './webhook';

/** Every type of channel, by the name in its `type` field, in the order that the form offers them. */
export const CHANNEL_TYPES = { webhook } satisfies Record<string, ChannelType>;
