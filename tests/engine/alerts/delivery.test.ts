import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE, SECOND } from '../../../imports/core/duration';
import { Outbox } from '../../../imports/engine/alerts/outbox';
import { Jobs } from '../../../imports/jobs/jobs';
import { silentLog } from '../../support/store';
import { until } from '../../support/wait';
import { REFUSED, SENT, worlds } from './world';

describe('the delivery of alerts', () => {
  const newWorld = worlds();
  let world, spare, hook, shop;
  beforeEach(async () => {
    world = await newWorld();
    spare = await world.channel();
    hook = await world.channel({ fallback: spare._id });
    shop = await world.monitor([hook]);
  });
  const stored = ({ _id }) => world.store.channels.findOne({ _id });

  it('repeats an alert under the same id, and lets none overtake it', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down up');
    hook.reply = SENT;
    await world.wait(MINUTE);
    assert.deepEqual(
      hook.attempts.map(({ type }) => type),
      ['monitor.down', 'monitor.down', 'monitor.down', 'monitor.up'],
    );
    assert.equal(new Set(hook.attempts.map(({ id }) => id)).size, 2);
    assert.deepEqual([(await stored(hook)).failures, spare.types()], [0, []]);
  });

  it('sends nothing from a server that was frozen until its claim had run out', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down');
    hook.reply = SENT;
    world.time += MINUTE;
    const { deliveries } = world.store;
    const freezing = Object.assign(Object.create(deliveries), {
      async updateOne(...claim) {
        const claimed = await deliveries.updateOne(...claim);
        delete freezing.updateOne;
        await world.wait(MINUTE);
        await world.see(shop, 'up');
        return claimed;
      },
    });
    await world.deliver.call({ ...world, store: { ...world.store, deliveries: freezing } }, hook);
    assert.deepEqual(hook.types(), ['monitor.down', 'monitor.up']);
  });

  it('backs off from a second to a minute', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down');
    const waits = [];
    while (waits.length < 8) {
      waits.push((await world.deliver(hook)) / SECOND);
      await world.wait(waits.at(-1) * SECOND);
    }
    assert.deepEqual(waits, [1, 2, 4, 8, 16, 32, 60, 60]);
  });

  it('heeds Retry-After, and has the fall-back step in for a long one', async () => {
    hook.reply = { ...REFUSED, afterMs: HOUR };
    await world.see(shop, 'down');
    assert.deepEqual(spare.types(), ['monitor.down']);
    await world.wait(HOUR - 1);
    assert.equal(hook.attempts.length, 1);
    await world.wait(1);
    assert.equal(hook.attempts.length, 2);
  });

  it('gives up after 24 hours, and goes on with the next', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down');
    await world.wait(DAY - MINUTE);
    await world.see(shop, 'up');
    assert.deepEqual(await world.fates(hook), ['pending', 'pending']);
    await world.wait(MINUTE);
    assert.deepEqual(await world.fates(hook), ['failed', 'pending']);
  });

  it('does not wait for a clock that was set back', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down');
    hook.reply = SENT;
    await world.wait(-DAY);
    assert.deepEqual(hook.types(), ['monitor.down']);
  });

  it('makes one attempt when two processes try at once', async () => {
    world.channels = [];
    await world.see(shop, 'down');
    await Promise.all([world.deliver(hook), world.deliver(hook)]);
    assert.equal(hook.attempts.length, 1);
  });

  it('serves other channels while one hangs', async () => {
    world.channels = [];
    await world.see(await world.monitor([hook, spare]), 'down up');
    const arrived = [];
    let release;
    const hanging = new Promise((resolve) => (release = resolve));
    async function send({ name }, { type }) {
      if (name === hook._id) await hanging;
      arrived.push([name, type]);
      return SENT;
    }
    const outbox = new Outbox({ ...world, send, log: silentLog, jobs: new Jobs({}) }, () => true);
    await outbox.startCouriers();
    try {
      await until(() => arrived.length === 2);
      assert.deepEqual(arrived, [
        [spare._id, 'monitor.down'],
        [spare._id, 'monitor.up'],
      ]);
    } finally {
      release();
      await outbox.stop();
    }
  });

  it('hands over to the fall-back after three failures, and tells it the end too', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down');
    await world.wait(MINUTE);
    assert.deepEqual(spare.types(), []);
    await world.wait(MINUTE);
    assert.deepEqual(spare.types(), ['monitor.down']);
    assert.ok(spare.received[0].acknowledgeLink.includes(spare._id));
    hook.reply = SENT;
    await world.wait(MINUTE);
    await world.see(shop, 'up');
    for (const channel of [hook, spare]) assert.deepEqual(channel.types(), ['monitor.down', 'monitor.up']);
  });

  it('doubles nothing for a fall-back that is told anyway, or that falls back in turn', async () => {
    await world.store.channels.updateOne({ _id: spare._id }, { $set: { 'config.fallback': hook._id } });
    hook.reply = spare.reply = REFUSED;
    await world.see(await world.monitor([hook, spare]), 'down up down down down');
    spare.reply = SENT;
    await world.wait(MINUTE);
    assert.deepEqual(spare.types(), ['monitor.down', 'monitor.up', 'monitor.down']);
    assert.equal((await world.fates(hook)).length, 3);
  });

  it('hands no old reminder to a fall-back that has heard of the recovery', async () => {
    await world.store.policies.insertOne({
      _id: 'late',
      name: 'Late',
      steps: [{ after: 8000, channels: [spare._id] }],
    });
    const reminding = await world.monitor([hook], { remindEvery: '5s', escalation: 'late' });
    hook.reply = { ...REFUSED, afterMs: MINUTE };
    await world.see(reminding, 'down');
    await world.wait(5 * SECOND);
    await world.wait(3 * SECOND);
    await world.see(reminding, 'up');
    for (let failure = 0; failure < 3; failure++) await world.wait(MINUTE);
    assert.deepEqual(spare.types(), ['monitor.down', 'monitor.up']);
  });

  it('switches off a channel whose destination is gone, and uses its fall-back', async () => {
    hook.reply = { result: 'permanent', answer: '410', disable: true };
    await world.see(shop, 'down up');
    assert.deepEqual([hook.attempts.length, (await stored(hook)).disabled], [1, true]);
    assert.deepEqual(await world.fates(hook), ['failed', 'failed']);
    assert.deepEqual(spare.types(), ['monitor.down', 'monitor.up']);
  });

  describe('in a storm', () => {
    const monitors = (count, channels) =>
      Promise.all(Array.from({ length: count }, () => world.monitor(channels)));
    const alertsIn = ({ received }) => received.reduce((sum, { data }) => sum + (data.count ?? 1), 0);

    it('gives people a few digests of 500 failures, and a webhook each one', async function () {
      this.timeout(90_000);
      const chat = await world.channel({ type: 'slack' });
      const ids = await monitors(500, [chat, hook]);
      // They fail over the course of a minute, as monitors with that interval do, and the first ones singly.
      for (const count of [1, 1, 1, 1, 1, ...Array(11).fill(45)]) {
        await world.see(ids.splice(0, count), 'down');
        if (count > 1) world.time += 4 * SECOND;
      }
      await world.wait(30 * SECOND);
      assert.equal(new Set(hook.received.map(({ id }) => id)).size, 500);
      assert.equal(alertsIn(chat), 500);
      assert.ok(chat.received.length <= 8, chat.types().join());
    });

    it('keeps the younger alerts of a digest that runs out of time', async () => {
      const chat = await world.channel({ type: 'slack' });
      const [first, second, ...rest] = await monitors(8, [chat]);
      chat.reply = REFUSED;
      await world.see(first, 'down');
      await world.wait(MINUTE);
      await world.see(second, 'down');
      await world.wait(DAY - 2 * MINUTE);
      await world.see(rest, 'down');
      await world.wait(MINUTE);
      assert.equal(chat.attempts.at(-1).type, 'digest');
      await world.wait(MINUTE);
      chat.reply = SENT;
      await world.wait(MINUTE);
      assert.deepEqual(await world.fates(chat), ['failed', 'failed', ...Array(6).fill('sent')]);
      assert.equal(alertsIn(chat), 6);
    });
  });
});
