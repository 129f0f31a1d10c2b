import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '../../imports/core/duration';
import { until } from '../../tests/support/wait';
import { timeOf } from '../support/usage';
import { addReceiver, assertNeverDown, keepLooking, say, seconds, startScene, untilCounted } from './scene';

const COUNT = 10_000;
const USABLE_MS = 2000;
const MOST_MESSAGES = 20;

async function massOutage(options, all) {
  const { targets, install, perseid } = await startScene(options);
  const { store } = install;
  const received = await addReceiver(perseid.admin, 'slack', options.atEnd);
  const stopLooking = keepLooking(install);
  await targets.behave({ all });
  const falling = await timeOf(() => untilCounted(perseid, 'down', COUNT));
  await until(
    async () => (await sleep(1000), (await store.incidents.countDocuments()) === COUNT),
    2 * MINUTE,
  );
  await targets.behave({ all: 'good' });
  const rising = await timeOf(() => untilCounted(perseid, 'up', COUNT));
  const countSent = () => sleep(1000).then(() => store.deliveries.countDocuments({ state: 'sent' }));
  await until(async () => (await countSent()) === 2 * COUNT, 3 * MINUTE);
  const { slowestPage, peakMemory } = await stopLooking();
  say(`All were down after ${seconds(falling)}, and up again after ${seconds(rising)}`);
  say(`${2 * COUNT} alerts went to a chat in ${received.length} messages`);
  say(`The slowest page of rows took ${Math.round(slowestPage)} ms; memory peaked at ${peakMemory} MB`);
  assert.ok(received.length <= MOST_MESSAGES && slowestPage < USABLE_MS);
}

export const allFail = (options) => massOutage(options, 'bad');
export const allHang = (options) => massOutage(options, 'hang');

/** 20,000 checks a second are asked for, with a short timeout and no retry to forgive a mistake. */
export async function overload(options) {
  const fields = { interval: '1s', timeout: '1s', retries: 0 };
  const { targets, install, perseid } = await startScene(options, { count: 2 * COUNT, fields });
  await targets.forget();
  const stopLooking = keepLooking(install);
  await sleep(MINUTE / 2);
  const [{ warnings }] = await perseid.admin.read('system.health');
  const { slowestPage, peakMemory } = await stopLooking();
  say(`${Math.round((await targets.seen()).requests / 30)} checks a second. The dashboard says: ${warnings}`);
  say(`The slowest page of rows took ${Math.round(slowestPage)} ms; memory peaked at ${peakMemory} MB`);
  assert.match(warnings.join(), /Checks are running .* late/);
  await assertNeverDown(install);
}
