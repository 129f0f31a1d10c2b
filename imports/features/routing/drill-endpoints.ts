import { z } from 'zod';
import { authorOf, recordAudit } from '../../api/audit/record';
import { method, publication } from '../../api/definition';
import { pick } from '../../core/collections';
import { id } from '../../core/values';
import { findMonitor } from '../monitors/kind';
import { latestDrill, startDrill } from './drill';
import { loadChannels } from './health';

const ofMonitor = z.strictObject({ monitorId: id });

export const start = method({
  summary: 'Send a marked test outage and its recovery down a monitor’s route',
  gives: '{_id}',
  role: 'operator',
  perMinute: 10,
  unaudited: true,
  schema: ofMonitor,
  async run({ monitorId }, context) {
    const { store, links, user } = context;
    const monitor = await findMonitor(store, monitorId);
    const _id = await startDrill({ store, links, now: () => new Date() }, monitor, user.username);
    // The gate's own entry would be about the drill, and people look for it under the monitor.
    const subject = { _id: monitorId, name: monitor.config.name };
    await recordAudit(context, { ...authorOf(context), action: 'drills.start', subject, changes: [] });
    return { _id };
  },
});

export const latest = publication({
  summary: 'Read what arrived where in a monitor’s latest drill',
  gives: '{_id, by, startedAt, running, deliveries}',
  role: 'viewer',
  schema: ofMonitor,
  async load({ monitorId }, { store }) {
    const isThere = (await store.monitors.countDocuments({ _id: monitorId, shelf: { $ne: 'removed' } })) > 0;
    const all = isThere ? await latestDrill(store, monitorId) : [];
    if (!all[0]) return [];
    const channels = await loadChannels(store);
    const nameOf = (channelId: string): string => channels.get(channelId)?.config.name ?? 'a deleted channel';
    const deliveries = all.map((delivery) => ({
      ...pick(delivery, ['channelId', 'attempts', 'answer', 'finishedAt']),
      phase: delivery.message.thread.action === 'trigger' ? ('outage' as const) : ('recovery' as const),
      state: delivery.state === 'drill' ? ('pending' as const) : delivery.state,
      channel: nameOf(delivery.channelId),
      fallbackFor: delivery.fallbackFor && nameOf(delivery.fallbackFor),
    }));
    const { thread, drill, timestamp } = all[0].message;
    const running = deliveries.some(({ state }) => state === 'pending');
    return [{ _id: thread.key, by: drill?.by ?? '', startedAt: timestamp, running, deliveries }];
  },
});
