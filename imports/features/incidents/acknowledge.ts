import { found } from '../../api/arguments';
import { Refusal } from '../../core/errors';
import type { Store } from '../../db/store';

/** Stops escalation and reminders. The first to acknowledge stays on record, and a second try is no error. */
export async function acknowledgeIncident(
  store: Store,
  _id: string,
  by: string,
  at = new Date(),
): Promise<void> {
  const event = { id: 'acknowledged', at, kind: 'acknowledged' as const, text: 'Acknowledged', by };
  await store.incidents.updateOne(
    { _id, open: true, acknowledged: { $exists: false } },
    { $set: { acknowledged: { by, at } }, $push: { timeline: event } },
  );
  const { acknowledged, monitorId } = found(await store.incidents.findOne({ _id }), 'incident');
  if (!acknowledged) throw new Refusal('conflict', 'This incident is over already');
  if (monitorId) await store.signals.send({ kind: 'review', monitors: { _id: monitorId } });
}
