// Delivers one channel's alerts: always the oldest that is pending, so they arrive in order.
import type { ChannelConfig, Outcome } from '../../channels/channel';
import { channelTypes } from '../../channels/channels';
import { digestOf } from '../../core/alerting/wording';
import { DAY, MINUTE, SECOND } from '../../core/duration';
import type { Message } from '../../core/message';
import type { ChannelDocument, DeliveryDocument } from '../../db/documents';
import type { Store } from '../../db/store';
import { Claim } from '../../jobs/queue';
import type { Links } from './links';
import { enqueue } from './queue';

export const ATTEMPT_TIMEOUT_MS = 15 * SECOND;
/** A claim outlasts its attempt. If the process dies, the delivery is due again after this. */
const CLAIM_MS = ATTEMPT_TIMEOUT_MS + 5 * SECOND;
const GIVE_UP_AFTER_MS = DAY;
const QUEUE = { claimMs: CLAIM_MS, firstPauseMs: SECOND, maxPauseMs: MINUTE };
/** After this many failures in a row a channel shows as failing, and its fall-back takes over. */
export const FAILING_AFTER = 3;

/** People get this many messages within the window one by one, and then a digest at most every so often. */
const BURST = 4;
const BURST_WINDOW_MS = MINUTE;
const DIGEST_EVERY_MS = 30 * SECOND;
const MAX_DIGEST_SIZE = 10_000;

export interface CourierDeps {
  store: Store;
  links: Links;
  now: () => Date;
  send: (config: ChannelConfig, message: Message, timeout?: number) => Promise<Outcome>;
}

function pendingFor(channelId: string): { state: 'pending'; channelId: string } {
  return { state: 'pending', channelId };
}

function isBusy({ config, sentAt = [] }: ChannelDocument, now: number): boolean {
  const recent = sentAt.filter((time) => Math.abs(now - time.getTime()) < BURST_WINDOW_MS);
  return channelTypes.get(config.type).audience === 'people' && recent.length >= BURST;
}

function waitBeforeSending(head: DeliveryDocument, channel: ChannelDocument | null, now: number): number {
  // A delivery that was queued "in the future" means that the clock was set back.
  const retryWait = head.queuedAt.getTime() > now ? 0 : head.dueAt.getTime() - now;
  if (!channel) return 0;
  const spacing = isBusy(channel, now)
    ? DIGEST_EVERY_MS
    : (channelTypes.get(channel.config.type).spacingMs ?? 0);
  const sinceLast = now - (channel.sentAt?.at(-1)?.getTime() ?? 0);
  return Math.max(retryWait, sinceLast < 0 ? 0 : spacing - sinceLast);
}

async function chooseDigest(
  { store }: CourierDeps,
  head: DeliveryDocument,
  channel: ChannelDocument,
  now: number,
): Promise<string[]> {
  if (head.digest || channelTypes.get(channel.config.type).audience === 'programs') return head.digest ?? [];
  const others = await store.deliveries
    .find(
      { ...pendingFor(channel._id), order: { $gt: head.order } },
      { sort: { order: 1 }, limit: MAX_DIGEST_SIZE, projection: { _id: 1 } },
    )
    .toArray();
  return others.length >= (isBusy(channel, now) ? 1 : BURST) ? others.map(({ _id }) => _id) : [];
}

async function attempt(
  deps: CourierDeps,
  channel: ChannelDocument | null,
  head: DeliveryDocument,
  others: DeliveryDocument[],
  timeout: number,
): Promise<Outcome> {
  if (!channel) return { result: 'permanent', answer: 'The channel was deleted' };
  if (channel.disabled)
    return { result: 'permanent', answer: 'The channel is switched off, because its destination is gone' };
  const rest = others.map(({ message }) => message);
  return deps.send(
    channel.config,
    rest.length > 0 ? digestOf(head.message, rest, deps.links.to('incidents')) : head.message,
    timeout,
  );
}

/** Copies deliveries to the fall-back. A copy has the id that a direct delivery would have, so none is doubled. */
async function handOver(
  { store, links, now }: CourierDeps,
  channel: ChannelDocument,
  deliveries: DeliveryDocument[],
): Promise<void> {
  const { fallback: channelId } = channel.config;
  if (!channelId || deliveries.length === 0) return;
  // If the fall-back already has a thread's recovery, an older alert of that thread would reopen it for good.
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

async function handOverAll(deps: CourierDeps, channel: ChannelDocument): Promise<void> {
  if (!channel.config.fallback) return;
  const waiting = { ...pendingFor(channel._id), handedOver: { $ne: true } };
  await handOver(deps, channel, await deps.store.deliveries.find(waiting, { sort: { order: 1 } }).toArray());
}

/** A fall-back that got an alert also gets its recovery, even if the channel itself works again by then. */
async function handOverEndings(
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
    'message.thread.key': { $in: endings.map(({ message }) => message.thread.key) },
  };
  const told = new Set<unknown>(
    await deps.store.deliveries.distinct('message.thread.key', { ...threads, handedOver: true }),
  );
  await handOver(
    deps,
    channel,
    endings.filter(({ message }) => told.has(message.thread.key)),
  );
}

async function noteOnChannel(
  { store, now }: CourierDeps,
  { _id }: ChannelDocument,
  outcome: Outcome,
): Promise<void> {
  const lastAnswer = outcome.answer;
  if (outcome.result === 'sent') {
    await store.channels.updateOne(
      { _id },
      { $set: { failures: 0, lastAnswer }, $push: { sentAt: { $each: [now()], $slice: -BURST } } },
    );
  } else if (outcome.result === 'retry' && (outcome.afterMs ?? 0) <= QUEUE.maxPauseMs) {
    await store.channels.updateOne({ _id }, { $set: { lastAnswer }, $inc: { failures: 1 } });
  } else {
    // After a refusal, or a demand for a long wait, the fall-back does not wait for more failures.
    const disabled = outcome.result === 'permanent' ? outcome.disable : undefined;
    await store.channels.updateOne(
      { _id },
      { $set: { lastAnswer, disabled }, $max: { failures: FAILING_AFTER } },
    );
  }
}

function deadlineOf({ queuedAt }: DeliveryDocument): number {
  return queuedAt.getTime() + GIVE_UP_AFTER_MS;
}

async function settle(
  deps: CourierDeps,
  channel: ChannelDocument | null,
  claim: Claim<DeliveryDocument>,
  others: DeliveryDocument[],
  outcome: Outcome,
): Promise<void> {
  const { deliveries } = deps.store;
  const [head, now, { answer }] = [claim.document, deps.now(), outcome];
  if (channel && !channel.disabled) await noteOnChannel(deps, channel, outcome);
  const dueAt =
    outcome.result === 'retry' &&
    claim.retryAt(now, { atLeastMs: outcome.afterMs, deadline: deadlineOf(head) });
  if (dueAt) return claim.end({ $set: { answer, dueAt } });
  const state = outcome.result === 'sent' ? 'sent' : 'failed';
  // When a digest passes its deadline, the alerts in it that were queued later stay pending until their own.
  const ending = others.filter((other) => outcome.result !== 'retry' || deadlineOf(other) <= now.getTime());
  if (channel) await (state === 'sent' ? handOverEndings : handOver)(deps, channel, [head, ...ending]);
  const finished = { state, answer, finishedAt: now, inDigest: others.length > 0 } as const;
  // Finish the head last, so that a crash repeats the same digest under the same id. This holds even if the claim is lost.
  if (ending.length > 0)
    await deliveries.updateMany({ _id: { $in: ending.map(({ _id }) => _id) } }, { $set: finished });
  await deliveries.updateOne(
    { _id: head._id, state: 'pending' },
    { $set: finished, $unset: { digest: true, claim: true } },
  );
}

/** Makes one attempt, if one is due. Returns how long to wait before the next, or nothing if none is pending. */
export async function deliverNext(deps: CourierDeps, channelId: string): Promise<number | undefined> {
  const { deliveries, channels } = deps.store;
  const head = await deliveries.findOne(pendingFor(channelId), { sort: { order: 1 } });
  if (!head) return undefined;
  const channel = await channels.findOne({ _id: channelId });
  if (channel && channel.failures >= FAILING_AFTER && head.attempts > 0) await handOverAll(deps, channel);
  const now = deps.now().getTime();
  const wait = waitBeforeSending(head, channel, now);
  if (wait > 0) return wait;

  const digest = channel ? await chooseDigest(deps, head, channel, now) : [];
  const claim = await Claim.take(deliveries, QUEUE, new Date(now), {
    filter: { _id: head._id, state: 'pending', attempts: head.attempts },
    update: { $set: { digest }, $min: { queuedAt: new Date(now) } },
  });
  if (!claim) return 0;
  const others =
    digest.length > 0
      ? await deliveries.find({ _id: { $in: digest } }, { sort: { order: 1 } }).toArray()
      : [];
  // Never send beyond the claim's end, as after a freeze: another server may have sent this alert and the next by then.
  const timeout = Math.min(ATTEMPT_TIMEOUT_MS, now + CLAIM_MS - deps.now().getTime());
  if (timeout > 0)
    await settle(deps, channel, claim, others, await attempt(deps, channel, head, others, timeout));
  return 0;
}
