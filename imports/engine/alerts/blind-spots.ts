// Tells of monitors that stay unknown. One fault of our own may touch thousands, so those with the same code are
// told of together, in one message for each channel. That is why the dispatcher, which decides for one, does not do it.
import { firstRecipients } from '../../core/alerting/follow-up';
import {
  AWAITING_CHECK,
  isOverdue,
  knownAlert,
  unknownAlert,
  type UnknownMonitor,
} from '../../core/alerting/unknown';
import { byName } from '../../core/collections';
import type { MonitorConfig } from '../../core/monitor';
import type { BlindSpotDocument } from '../../db/documents';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import type { CourierDeps } from './courier';
import { enqueue } from './queue';
import { defaultChannels } from './situations';

type WatchDeps = Pick<CourierDeps, 'store' | 'links' | 'now'>;

type Unknown = UnknownMonitor & { config: MonitorConfig };

async function readUnknown(store: Store): Promise<Unknown[]> {
  const projection = { 'config.name': 1, 'config.channels': 1, 'config.escalation': 1, target: 1, status: 1 };
  const filter = {
    shelf: 'active',
    'status.state': 'unknown',
    'status.code': { $nin: AWAITING_CHECK },
  } as const;
  const monitors = await store.monitors.find(filter, { projection }).toArray();
  return monitors
    .map(({ _id, config, target, status }) => ({ _id, name: config.name, target, config, ...status }))
    .sort(byName);
}

/** It is stored before it is queued, and its alerts are keyed, so a crash loses none and doubles none. */
async function announce({ store, links, now }: WatchDeps, monitors: Unknown[]): Promise<void> {
  const [defaults, policies] = [await defaultChannels(store), await store.policies.find().toArray()];
  const byChannel = new Map<string, Unknown[]>();
  for (const monitor of monitors) {
    const { channels = defaults, escalation } = monitor.config;
    const steps = policies.find(({ _id }) => _id === escalation)?.steps ?? [];
    for (const channelId of firstRecipients({ monitor: { channels }, steps })) {
      const own = byChannel.get(channelId) ?? [];
      byChannel.set(channelId, own);
      own.push(monitor);
    }
  }
  const _id = newId();
  const told = [...byChannel].map(([channelId, own]) => {
    const [first] = own as [Unknown];
    const link = own.length > 1 ? `${links.to()}?state=unknown` : links.to('monitors', first._id);
    return {
      channelId,
      message: { ...unknownAlert(_id, first, own, now()), link },
      monitors: own.map((each) => each._id),
    };
  });
  // With nobody to tell, they are looked at again, since they may be given a channel.
  if (told.length > 0) await store.blindSpots.insertOne({ _id, told });
}

/** A channel hears of the end once none of its own monitors is unknown. */
async function followUp({ store, now }: WatchDeps, { _id, told, queued }: BlindSpotDocument): Promise<void> {
  if (!queued)
    await enqueue(
      store,
      told.map(({ channelId, message }) => ({ channelId, message })),
      now(),
    );
  const named = [...new Set(told.flatMap(({ monitors }) => monitors))];
  const unknown = new Set(
    await store.monitors.distinct('_id', { _id: { $in: named }, 'status.state': 'unknown' }),
  );
  if (queued && unknown.size === named.length) return;
  const present = told.map((each) => ({ ...each, monitors: each.monitors.filter((id) => unknown.has(id)) }));
  const [over, left] = [
    present.filter(({ monitors }) => monitors.length === 0),
    present.filter(({ monitors }) => monitors.length > 0),
  ];
  await enqueue(
    store,
    over.map(({ channelId, message }) => ({ channelId, message: knownAlert(message, now()) })),
    now(),
  );
  if (left.length > 0) await store.blindSpots.updateOne({ _id }, { $set: { told: left, queued: true } });
  else await store.blindSpots.deleteOne({ _id });
}

/** Gives a job's round. */
export function unknownWatch(deps: WatchDeps): () => Promise<void> {
  const { store, now } = deps;
  const watchedSince = now();
  return async () => {
    const unknown = await readUnknown(store);
    const known = new Set<unknown>(
      unknown.length > 0 ? await store.blindSpots.distinct('told.monitors') : [],
    );
    const untold = unknown.filter(({ _id }) => !known.has(_id));
    const dueCodes = new Set(
      untold.filter((monitor) => isOverdue(monitor, now(), watchedSince)).map(({ code }) => code),
    );
    for (const due of dueCodes)
      await announce(
        deps,
        untold.filter(({ code }) => code === due),
      );
    for (const spot of await store.blindSpots.find().toArray()) await followUp(deps, spot);
  };
}
