import type { ChannelType } from './channel';

/** Every type of channel, by the name in its `type` field, in the order that the form offers them. */
export const CHANNEL_TYPES = {} satisfies Record<string, ChannelType>;
