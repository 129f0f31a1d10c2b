import { formatDuration, SECOND } from '../../core/duration';
import type { Message } from '../../core/message';
import { BURN_RULES, standingOf, type BurnSpeed, type SloStanding } from '../../core/slo';
import { formatBudget } from '../../core/uptime';
import type { SloDocument } from '../../db/documents';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import type { Links } from '../../engine/alerts/links';
import { enqueue, enqueueOutgoing } from '../../engine/alerts/queue';
import { defaultChannels } from '../../engine/alerts/situations';
import { statesOfAll } from '../../engine/history/states';

const LEAST_PAUSE_MS = 10 * SECOND;
/** With SLOs over thousands of monitors, the pause grows so that they take a fiftieth of the time at most. */
const PAUSE_FACTOR = 50;

export function slosCovering(store: Store, monitorId: string, tags: string[] = []): Promise<SloDocument[]> {
  return store.slos
    .find({ $or: [{ monitors: monitorId }, { tags: { $in: tags } }] }, { sort: { target: -1 } })
    .toArray();
}

function urgencyOf(speed: BurnSpeed | undefined): number {
  return speed ? BURN_RULES.length - BURN_RULES.findIndex((rule) => rule.speed === speed) : 0;
}

function messageOf(
  { _id, name, target, window }: SloDocument,
  standing: SloStanding,
  key: string,
  links: Links,
  now: Date,
): Message {
  const { burn, budgetLeft, budgetMs, spentMs } = standing;
  const allowance = `the ${formatDuration(budgetMs)} that ${target}% allows in ${formatDuration(window)}`;
  const budget = `The budget is ${formatBudget(budgetLeft)}: down for ${formatDuration(spentMs)} of ${allowance}`;
  const pace =
    burn &&
    `Over the last ${formatDuration(burn.over)} it went ${burn.rate.toFixed(1)} times as fast as the target allows`;
  return {
    id: `${key}-${burn?.speed ?? 'end'}`,
    type: burn ? 'slo.burning' : 'slo.recovered',
    timestamp: now,
    severity: !burn ? 'good' : burn.speed === 'slow' ? 'warning' : 'critical',
    title: `${name} ${burn ? 'is burning its error budget' : 'is no longer burning its error budget'}`,
    text: pace ? `${pace}\n${budget}` : budget,
    link: links.to('slos'),
    thread: { key, action: burn ? 'trigger' : 'resolve' },
    data: { slo: { _id, name, target, window }, ...standing },
  };
}

/** The decision and its alert are one conditional write, so a crash loses no alert and two servers send no duplicate. */
async function announce(
  store: Store,
  slo: SloDocument,
  standing: SloStanding,
  links: Links,
  now: Date,
): Promise<void> {
  const { _id, announced } = slo;
  const speed = standing.burn?.speed;
  if (speed ? urgencyOf(speed) <= urgencyOf(announced?.speed) : !announced) return;
  const key = announced?.key ?? newId();
  const wanted = speed ? (slo.channels ?? (await defaultChannels(store))) : [];
  const told = await store.channels.distinct('_id', {
    _id: { $in: [...(announced?.told ?? []), ...wanted] },
  });
  const outgoing = { message: messageOf(slo, standing, key, links, now), channels: told };
  const { matchedCount } = await store.slos.updateOne(
    { _id, announced: announced ?? { $exists: false }, outgoing: { $exists: false } },
    speed
      ? { $set: { outgoing, announced: { key, speed, told } } }
      : { $set: { outgoing }, $unset: { announced: true } },
  );
  if (matchedCount === 1) await enqueueOutgoing(store, 'slos', { _id, outgoing }, now);
}

export async function evaluateSlo(
  store: Store,
  slo: SloDocument,
  links: Links,
  now = new Date(),
): Promise<void> {
  await enqueueOutgoing(store, 'slos', slo, now);
  const ids = await store.monitors.distinct('_id', {
    shelf: 'active',
    $or: [{ _id: { $in: slo.monitors } }, { 'config.tags': { $in: slo.tags } }],
  });
  const to = now.getTime();
  const standing = standingOf(slo, await statesOfAll(store, ids, { from: to - slo.window, to }, to), to);
  await store.slos.updateOne({ _id: slo._id }, { $set: { standing } });
  await announce(store, slo, standing, links, now);
}

/** Resolves the open alert, if any, of an SLO that is about to be deleted. */
export async function retireSlo(store: Store, slo: SloDocument, links: Links): Promise<void> {
  const now = new Date();
  await enqueueOutgoing(store, 'slos', slo, now);
  if (!slo.announced || !slo.standing) return;
  const ending = messageOf(slo, { ...slo.standing, burn: undefined }, slo.announced.key, links, now);
  const message = { ...ending, severity: 'info' as const, title: `The SLO ${slo.name} was deleted` };
  const deliveries = slo.announced.told.map((channelId) => ({ channelId, message }));
  await enqueue(store, deliveries, now);
}

/** Evaluates every SLO, and returns how long to wait before the next time. */
export async function watchSlos(store: Store, links: Links): Promise<number> {
  const started = performance.now();
  for (const slo of await store.slos.find().toArray()) await evaluateSlo(store, slo, links);
  return Math.max(LEAST_PAUSE_MS, (performance.now() - started) * PAUSE_FACTOR);
}
