// Whether an alert that is given to a channel gets to anyone.
import type { ChannelDocument } from '../../db/documents';
import { projectionOf, type Store } from '../../db/store';
import { FAILING_AFTER } from '../../engine/alerts/courier';

/** `unsteady` has failed of late, but not yet often enough for its fall-back to take over. */
export type Health = 'working' | 'untried' | 'unsteady' | 'failing' | 'off';

/** By id. */
export type Channels = Map<string, ChannelDocument>;

/** No other field of `config` leaves the database, so no secret can. */
const FIELDS = projectionOf([
  ...['name', 'type', 'isDefault', 'fallback'].map((name) => `config.${name}`),
  ...['failures', 'lastAnswer', 'disabled'],
]);

export async function loadChannels(store: Store): Promise<Channels> {
  const channels = await store.channels.find({}, { projection: FIELDS }).toArray();
  return new Map(channels.map((channel) => [channel._id, channel]));
}

export function healthOf({ disabled, failures, lastAnswer }: ChannelDocument): Health {
  if (disabled) return 'off';
  if (failures > 0) return failures >= FAILING_AFTER ? 'failing' : 'unsteady';
  return lastAnswer === undefined ? 'untried' : 'working';
}

/** One that was never tried gets the benefit of the doubt. */
export function delivers(channel: ChannelDocument): boolean {
  return !['failing', 'off'].includes(healthOf(channel));
}

/** The channel, its fall-back, the fall-back of that, and so on. Fall-backs may form a ring. */
export function chainOf(channelId: string, channels: Channels): ChannelDocument[] {
  const chain = new Set<ChannelDocument>();
  let next = channels.get(channelId);
  while (next && !chain.has(next)) {
    chain.add(next);
    next = channels.get(next.config.fallback ?? '');
  }
  return [...chain];
}

export function reachesSomeone(channelId: string, channels: Channels): boolean {
  const channel = channels.get(channelId);
  return channel !== undefined && (delivers(channel) || chainOf(channelId, channels).some(delivers));
}
