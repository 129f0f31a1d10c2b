import type { DeliveryDocument, OutgoingAlert } from '../../db/documents';
import type { Store } from '../../db/store';

export type NewDelivery = Pick<
  DeliveryDocument,
  'channelId' | 'incidentId' | 'message' | 'fallbackFor' | 'recipient'
>;

/**
 * Adds deliveries to the outbox. One that is there already is left alone, and they are written in
 * order, so a crash midway cannot leave a recovery without its outage.
 */
export async function enqueue(store: Store, deliveries: NewDelivery[], now: Date): Promise<void> {
  if (deliveries.length === 0) return;
  const counter = await store.meta.findOneAndUpdate(
    { _id: 'deliveries' },
    { $inc: { count: deliveries.length } },
    { upsert: true },
  );
  const inserts = deliveries.map((delivery, index) => {
    const order = (counter?.count ?? 0) + index;
    const $setOnInsert = {
      ...delivery,
      order,
      state: delivery.message.drill ? ('drill' as const) : ('pending' as const),
      queuedAt: now,
      dueAt: now,
      attempts: 0,
    };
    const _id = [delivery.message.id, delivery.channelId, delivery.recipient].filter(Boolean).join(':');
    return { updateOne: { filter: { _id }, update: { $setOnInsert }, upsert: true } };
  });
  await store.deliveries.bulkWrite(inserts, { ordered: true });
  store.signals.wake();
}

/** Moves a document's alert to the outbox. A crash in between leaves it on the document, to be queued again. */
export async function enqueueOutgoing(
  store: Store,
  collection: 'agents' | 'slos',
  { _id, outgoing }: { _id: string; outgoing?: OutgoingAlert },
  now = new Date(),
): Promise<void> {
  if (!outgoing) return;
  const { message, channels } = outgoing;
  const deliveries = channels.map((channelId) => ({ channelId, message }));
  await enqueue(store, deliveries, now);
  await store[collection].updateOne(
    { _id, 'outgoing.message.id': message.id },
    { $unset: { outgoing: true } },
  );
}
