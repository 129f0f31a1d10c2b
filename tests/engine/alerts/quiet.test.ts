import assert from 'node:assert/strict';
import { acknowledgeIncident } from '../../../imports/features/incidents/acknowledge';
import { DAY, HOUR, MINUTE, SECOND } from '../../../imports/core/duration';
import { worlds } from './world';

describe('alerts that wait', () => {
  const newWorld = worlds();
  let world, first, second;
  beforeEach(async () => {
    world = await newWorld();
    [first, second] = [await world.channel(), await world.channel()];
  });

  describe('for an acknowledgement', () => {
    let shop;
    beforeEach(async () => {
      const steps = [
        { after: 0, channels: [first._id] },
        { after: 10 * MINUTE, channels: [second._id] },
      ];
      await world.store.policies.insertOne({ _id: 'night', name: 'Night', steps });
      shop = await world.monitor([], { escalation: 'night', remindEvery: '10m' });
      await world.see(shop, 'down');
    });

    it('go to the next step when none comes, without a reminder on top', async () => {
      await world.wait(10 * MINUTE - 1);
      assert.deepEqual(second.types(), []);
      await world.wait(1);
      await world.see(shop, 'up');
      assert.deepEqual(first.types(), ['monitor.down', 'monitor.reminder', 'monitor.up']);
      assert.deepEqual(second.types(), ['monitor.down', 'monitor.up']);
      assert.deepEqual(
        (await world.incidents(shop))[0].timeline.map(({ kind }) => kind),
        ['opened', 'escalated', 'resolved'],
      );
    });

    it('stop, with the reminders, when one comes', async () => {
      const [{ _id }] = await world.incidents(shop);
      await acknowledgeIncident(world.store, _id, 'ada');
      await acknowledgeIncident(world.store, _id, 'bob');
      await world.wait(DAY);
      await world.see(shop, 'up');
      assert.deepEqual(
        [first.types(), second.types()],
        [['monitor.down', 'incident.acknowledged', 'monitor.up'], []],
      );
      assert.match(first.received[1].text, /Acknowledged by ada/);
    });

    it('are not hurried by a small correction of the clock', async () => {
      world.time -= 5 * SECOND;
      await world.see(shop, 'down', { code: 'timeout' });
      assert.deepEqual([first.types(), second.types()], [['monitor.down'], []]);
    });

    it('wake nobody for an outage that was mended during maintenance', async () => {
      await world.enter(shop, 'maintenance');
      await world.wait(HOUR);
      await world.enter(shop, 'unknown');
      await world.see(shop, 'up');
      assert.deepEqual([first.types(), second.types()], [['monitor.down', 'monitor.up'], []]);
    });

    it('go on when the outage outlasts the maintenance', async () => {
      await world.enter(shop, 'maintenance');
      await world.wait(HOUR);
      await world.enter(shop, 'unknown');
      await world.see(shop, 'down');
      assert.deepEqual(
        [first.types(), second.types()],
        [['monitor.down', 'monitor.reminder'], ['monitor.down']],
      );
      assert.equal((await world.incidents(shop)).length, 1);
    });
  });

  describe('for a parent', () => {
    let router, shop;
    beforeEach(async () => {
      router = await world.monitor([first], { name: 'Router' });
      shop = await world.monitor([second], { dependsOn: [router] });
      await world.see([router, shop], 'up');
    });

    it('are held and name it, also when the child fails first', async () => {
      await world.see(shop, 'down');
      assert.deepEqual(world.rechecked, [router]);
      await world.see(router, 'down');
      await world.wait(HOUR);
      await world.see(router, 'up');
      await world.see(shop, 'up');
      assert.deepEqual([first.types(), second.types()], [['monitor.down', 'monitor.up'], []]);
      assert.match((await world.incidents(shop))[0].timeline[1].text, /depends on Router, which is down/);
    });

    it('go out as soon as the parent passes a check', async () => {
      await world.see(shop, 'down');
      assert.deepEqual(second.types(), []);
      await world.see(router, 'up');
      assert.deepEqual(second.types(), ['monitor.down']);
    });

    it('go out after a minute if the parent gives no answer', async () => {
      await world.see(shop, 'down');
      await world.wait(MINUTE);
      assert.deepEqual(second.types(), ['monitor.down']);
    });

    it('are not put off by a clock that is set back', async () => {
      await world.see(shop, 'down');
      await world.wait(-DAY);
      assert.deepEqual(second.types(), ['monitor.down']);
    });

    it('go out for a child that is still down when the parent recovers', async () => {
      await world.see([router, shop], 'down');
      await world.see(router, 'up');
      assert.deepEqual([world.rechecked, second.types()], [[shop], []]);
      await world.see(shop, 'down');
      assert.deepEqual(second.types(), ['monitor.down']);
    });

    it('go out for an outage that ends before the parent is checked', async () => {
      await world.see(shop, 'down up');
      assert.deepEqual(second.types(), ['monitor.down', 'monitor.up']);
    });

    it('include those of slowness', async () => {
      await world.see(router, 'down');
      await world.see(shop, 'degraded');
      assert.deepEqual(second.types(), []);
      await world.see(router, 'up');
      await world.wait(MINUTE);
      assert.deepEqual(second.types(), ['monitor.degraded']);
    });

    it('are not held by a parent that passes its checks during maintenance', async () => {
      await world.see(router, 'down');
      await world.enter(router, 'maintenance');
      await world.see(router, 'up');
      await world.see(shop, 'down');
      assert.deepEqual(second.types(), ['monitor.down']);
    });

    it('do not call a child flapping that has long been steadily down', async () => {
      await world.see(router, 'down');
      await world.see(shop, `${'down up '.repeat(3)}down`);
      await world.wait(HOUR);
      await world.see(router, 'up');
      await world.see(shop, 'down');
      assert.deepEqual(second.types(), ['monitor.down']);
    });
  });
});
