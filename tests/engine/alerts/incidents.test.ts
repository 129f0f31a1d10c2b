import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE } from '../../../imports/core/duration';
import { acknowledgeIncident } from '../../../imports/features/incidents/acknowledge';
import { REMOVED } from '../../../imports/features/monitors/repository';
import { changeState } from '../../support/monitors';
import { worlds } from './world';

describe('incidents and their alerts', () => {
  const newWorld = worlds();
  let world, hook;
  beforeEach(async () => {
    world = await newWorld();
    hook = await world.channel();
  });

  it('does not call the same cause a new one after a gap in the checks', async () => {
    const shop = await world.monitor([hook], { retries: 0 });
    await world.see(shop, 'up down unknown down');
    const [{ timeline }] = await world.incidents(shop);
    assert.deepEqual(
      timeline.map(({ kind }) => kind),
      ['opened', 'state', 'still-down'],
    );
  });

  it('dates an incident from the first failed check, and keeps each cause', async () => {
    const shop = await world.monitor([hook], { retries: 1 });
    await world.see(shop, 'up down');
    const firstFailure = world.now();
    assert.deepEqual(await world.incidents(shop), []);
    await world.see(shop, 'down down');
    await world.see(shop, 'down', { code: 'timeout', reason: 'No reply' });
    await world.see(shop, 'up');

    const [incident, ...others] = await world.incidents(shop);
    assert.deepEqual(
      [incident.startedAt, incident.resolvedAt, incident.open, others],
      [firstFailure, world.now(), false, []],
    );
    assert.deepEqual(
      incident.timeline.map(({ kind, text }) => `${kind}: ${text}`),
      ['opened: Replied 500', 'cause: No reply', 'resolved: Recovered after 4 s: Replied 200'],
    );
    const [down, up] = hook.received;
    assert.deepEqual([down.title, up.title], ['Shop is down', 'Shop is up again']);
    assert.match(down.text, /^Replied 500\nSince \d{4}-.* UTC/);
    assert.equal(down.link, `https://perseid.test/sub/incidents/${incident._id}`);
    assert.match(up.text, /It was down for 4 s/);
  });

  it('says nothing of a failure that is not confirmed', async () => {
    await world.see(await world.monitor([hook], { retries: 2 }), 'up down down up down unknown up');
    assert.deepEqual(hook.types(), []);
  });

  it('sends exactly one recovery after down, unknown and up', async () => {
    const shop = await world.monitor([hook], { retries: 1 });
    await world.see(shop, 'down down unknown down down unknown down up up');
    assert.deepEqual(hook.types(), ['monitor.down', 'monitor.up']);
    assert.equal((await world.incidents(shop)).length, 1);
  });

  it('closes the incident of a deleted monitor without calling it up', async () => {
    const shop = await world.monitor([hook]);
    await world.see(shop, 'down');
    await changeState(world.store, shop, REMOVED, { shelf: 'removed' });
    await world.settle();
    assert.deepEqual(hook.types(), ['monitor.down', 'incident.resolved']);
    assert.equal((await world.incidents(shop))[0].open, false);
    assert.equal(await world.store.monitors.countDocuments(), 0);
  });

  it('reminds while down, and once after a long stop', async () => {
    const shop = await world.monitor([hook], { remindEvery: '1h' });
    await world.see(shop, 'down');
    await world.wait(59 * MINUTE);
    assert.deepEqual(hook.types(), ['monitor.down']);
    await world.wait(MINUTE);
    await world.wait(10 * HOUR);
    await world.see(shop, 'up');
    await world.wait(DAY);
    assert.deepEqual(hook.types(), ['monitor.down', 'monitor.reminder', 'monitor.reminder', 'monitor.up']);
  });

  it('tells of slowness and of its end, without an incident', async () => {
    const shop = await world.monitor([hook]);
    await world.see(shop, 'up degraded degraded up');
    assert.deepEqual(hook.types(), ['monitor.degraded', 'monitor.up']);
    assert.deepEqual(await world.incidents(shop), []);
  });

  it('says "up again" once after slowness that became an outage, and closes both threads', async () => {
    await world.see(await world.monitor([hook]), 'degraded down up');
    assert.deepEqual(hook.types(), ['monitor.degraded', 'monitor.down', 'monitor.up', 'incident.resolved']);
    assert.equal(hook.received[3].thread.key, hook.received[0].thread.key);
  });

  it('uses the default channels for a monitor that names none', async () => {
    const usual = await world.channel({ isDefault: true });
    await world.see([await world.monitor(undefined), await world.monitor([])], 'down');
    assert.deepEqual([usual.types(), hook.types()], [['monitor.down'], []]);
  });

  describe('of a flapping monitor', () => {
    const FIRST_THREE = Array(3).fill(['monitor.down', 'monitor.up']).flat();

    it('are one alert, and another when it settles', async () => {
      const shop = await world.monitor([hook]);
      await world.see(shop, Array(8).fill('down up').join(' '));
      await world.wait(4 * MINUTE);
      assert.deepEqual(hook.types(), [...FIRST_THREE, 'monitor.flapping']);
      await world.wait(MINUTE);
      assert.deepEqual(hook.types().slice(6), ['monitor.flapping', 'monitor.settled']);
    });

    it('leave one incident for the whole spell, which is open until it settles', async () => {
      const shop = await world.monitor([hook]);
      await world.see(shop, Array(8).fill('down up').join(' '));
      const endedAt = world.now();
      const [, , , spell, ...others] = await world.incidents(shop);
      assert.deepEqual(others, []);
      assert.deepEqual(
        [spell.open, spell.title, spell.reason, spell.flapping],
        [
          true,
          'Shop is flapping',
          '5 outages of 5 s in all. The latest: Replied 500',
          { outages: 5, downMs: 5000 },
        ],
      );
      await world.wait(5 * MINUTE);
      const { open, resolvedAt, timeline } = (await world.incidents(shop)).at(-1);
      assert.deepEqual([open, resolvedAt], [false, endedAt]);
      assert.deepEqual(
        timeline.map(({ kind }) => kind),
        ['opened', 'held', 'resolved'],
      );
    });

    it('give an outage that lasts into maintenance an incident of its own', async () => {
      const shop = await world.monitor([hook]);
      await world.see(shop, `${'down up '.repeat(5)}down`);
      await world.enter(shop, 'maintenance');
      const [spell, outage] = (await world.incidents(shop)).slice(3);
      assert.deepEqual([spell.open, outage.open, outage.timeline.at(-1).text], [false, true, 'maintenance']);
    });

    it('tell of an outage that outlasts the spell, though the spell was acknowledged', async () => {
      const shop = await world.monitor([hook]);
      await world.see(shop, `${'down up '.repeat(4)}down`);
      await acknowledgeIncident(world.store, (await world.incidents(shop))[3]._id, 'ada', world.now());
      await world.wait(5 * MINUTE);
      const [spell, outage] = (await world.incidents(shop)).slice(3);
      assert.deepEqual([spell.acknowledged.by, outage.acknowledged], ['ada', undefined]);
      assert.equal(hook.types().at(-1), 'monitor.down');
    });

    it('include the outage in which it settles', async () => {
      const shop = await world.monitor([hook]);
      await world.see(shop, `${'down up '.repeat(4)}down`);
      const since = world.now();
      await world.wait(5 * MINUTE);
      const [spell, outage] = (await world.incidents(shop)).slice(3);
      assert.deepEqual([spell.open, outage.open, outage.startedAt], [false, true, since]);
      await world.see(shop, 'up');
      assert.deepEqual(hook.types().slice(6), [
        'monitor.flapping',
        'monitor.settled',
        'monitor.down',
        'monitor.up',
      ]);
    });
  });
});
