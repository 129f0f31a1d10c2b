// What a channel's fall-back is told while the channel fails.
import type { ChannelDocument, DeliveryDocument } from '../../db/documents';
import type { CourierDeps } from './courier';
import { enqueue } from './queue';

function keysOf({ message: { thread } }: DeliveryDocument): string[] {
  return [thread.key, ...(thread.earlier ?? [])];
}

/** Copies deliveries to the fall-back. A copy has the id that a direct delivery would have, so none is doubled. */
export async function handOver(
  { store, links, now }: CourierDeps,
  channel: ChannelDocument,
  deliveries: DeliveryDocument[],
): Promise<void> {
  const { fallback: channelId } = channel.config;
  if (!channelId || deliveries.length === 0) return;
  // If the fall-back has heard of a trouble's end by itself, an old reminder would open it again for good.
  const ended = new Set<unknown>(
    await store.deliveries.distinct('message.thread.key', {
      channelId,
      'message.thread.key': { $in: deliveries.map(({ message }) => message.thread.key) },
      'message.thread.action': 'resolve',
    }),
  );
  const current = deliveries.filter(({ message }) => !ended.has(message.thread.key));
  const copies = current.map(({ incidentId, message }) => {
    const signed = incidentId &&
      message.acknowledgeLink && { acknowledgeLink: links.acknowledge(incidentId, channelId) };
    return { channelId, incidentId, message: { ...message, ...signed }, fallbackFor: channel._id };
  });
  await enqueue(store, copies, now());
  await store.deliveries.updateMany(
    { _id: { $in: deliveries.map(({ _id }) => _id) } },
    { $set: { handedOver: true } },
  );
}

export async function handOverAll(deps: CourierDeps, channel: ChannelDocument): Promise<void> {
  if (!channel.config.fallback) return;
  const waiting = { state: 'pending' as const, channelId: channel._id, handedOver: { $ne: true } };
  await handOver(deps, channel, await deps.store.deliveries.find(waiting, { sort: { order: 1 } }).toArray());
}

/** A fall-back that was told of a trouble hears of its end too, even once the channel itself works again. */
export async function handOverEndings(
  deps: CourierDeps,
  channel: ChannelDocument,
  deliveries: DeliveryDocument[],
): Promise<void> {
  const endings = deliveries.filter(
    ({ message, handedOver }) => message.thread.action !== 'trigger' && !handedOver,
  );
  if (!channel.config.fallback || endings.length === 0) return;
  const threads = {
    channelId: channel._id,
    'message.thread.key': { $in: endings.flatMap(keysOf) },
  };
  const told = new Set<unknown>(
    await deps.store.deliveries.distinct('message.thread.key', { ...threads, handedOver: true }),
  );
  await handOver(
    deps,
    channel,
    endings.filter((ending) => keysOf(ending).some((key) => told.has(key))),
  );
}
