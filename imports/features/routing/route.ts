// The answer to "Who would be told?" for one monitor.
import { channelTypes } from '../../channels/channels';
import type { Situation } from '../../core/alerting/types';
import type { ChannelDocument, MonitorDocument } from '../../db/documents';
import type { Store } from '../../db/store';
import { DELIVERY_LIMITS_MS } from '../../engine/alerts/backlog';
import { loadSituations } from '../../engine/alerts/situations';
import { chainOf, healthOf, loadChannels, reachesSomeone, type Health } from './health';
import { holdsOf, type Hold } from './holds';
import { roundsOf } from './rehearsal';

/** Why an outage would reach nobody. */
export type Gap = 'no-channel' | 'failing-channels' | 'no-quorum';

export interface RouteChannel {
  _id: string;
  name: string;
  label: string;
  health: Health;
  lastAnswer?: string;
  fallback?: string;
  waiting: number;
  /** When the oldest waiting alert was queued, if that is so long ago that the dashboard warns of it. */
  backlogSince?: Date;
}

export interface RouteStep {
  after: number;
  /** A channel is in the first step that tells it, and in no other. */
  channels: { _id: string; source: 'own' | 'default' | 'policy' }[];
}

export interface Route {
  _id: string;
  steps: RouteStep[];
  /** Those of the steps, and their fall-backs. */
  channels: RouteChannel[];
  policy?: string;
  remindEvery: number;
  /** The monitors that are checked before its first alert goes out. */
  parents: string[];
  holds: Hold[];
  gaps: Gap[];
}

function stepsOf({ config }: MonitorDocument, situation: Situation): RouteStep[] {
  const direct = config.channels ? 'own' : 'default';
  return roundsOf(situation).map(({ after, channels }) => ({
    after,
    channels: channels.map((_id) => ({
      _id,
      source: situation.monitor.channels.includes(_id) ? direct : 'policy',
    })),
  }));
}

async function backlogOf(
  { deliveries }: Store,
  channelId: string,
  now: Date,
): Promise<Pick<RouteChannel, 'waiting' | 'backlogSince'>> {
  const pending = { state: 'pending', channelId } as const;
  const oldest = await deliveries.findOne(pending, { sort: { order: 1 }, projection: { queuedAt: 1 } });
  const isLate = oldest && now.getTime() - oldest.queuedAt.getTime() >= DELIVERY_LIMITS_MS[0];
  return {
    waiting: await deliveries.countDocuments(pending),
    ...(isLate && { backlogSince: oldest.queuedAt }),
  };
}

async function describe(store: Store, channels: ChannelDocument[], now: Date): Promise<RouteChannel[]> {
  const busy = new Set(await store.deliveries.distinct('channelId', { state: 'pending' }));
  return Promise.all(
    channels.map(async (channel) => {
      const { _id, config, lastAnswer } = channel;
      return {
        _id,
        name: config.name,
        label: channelTypes.has(config.type) ? channelTypes.get(config.type).label : config.type,
        health: healthOf(channel),
        lastAnswer,
        fallback: config.fallback,
        ...(busy.has(_id) ? await backlogOf(store, _id, now) : { waiting: 0 }),
      };
    }),
  );
}

export async function routeOf(store: Store, monitor: MonitorDocument, now: Date): Promise<Route> {
  const situation = (await loadSituations(store, [monitor], now))(monitor);
  const [all, holds] = [await loadChannels(store), await holdsOf(store, monitor, situation)];
  const steps = stepsOf(monitor, situation)
    .map((step) => ({ ...step, channels: step.channels.filter(({ _id }) => all.has(_id)) }))
    .filter(({ channels }) => channels.length > 0);
  const told = steps.flatMap(({ channels }) => channels.map(({ _id }) => _id));
  const gaps: Gap[] = [];
  if (!told.some((_id) => reachesSomeone(_id, all)))
    gaps.push(told.length > 0 ? 'failing-channels' : 'no-channel');
  if (holds.some(({ kind }) => kind === 'no-quorum')) gaps.push('no-quorum');
  const { escalation } = monitor.config;
  const policy = escalation ? await store.policies.findOne({ _id: escalation }) : undefined;
  return {
    _id: monitor._id,
    steps,
    channels: await describe(store, [...new Set(told.flatMap((_id) => chainOf(_id, all)))], now),
    policy: policy?.name,
    remindEvery: situation.monitor.remindEvery,
    parents: situation.parents
      .filter(({ polled, state }) => polled && state !== 'paused')
      .map(({ name }) => name),
    holds,
    gaps,
  };
}
