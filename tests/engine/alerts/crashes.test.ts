import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MINUTE, SECOND } from '../../../imports/core/duration';
import { dispatch } from '../../../imports/engine/alerts/dispatcher';
import { InjectedFault, withFaults } from '../../support/faults';
import { result } from '../../support/results';
import { REFUSED, SENT, worlds } from './world';

const FAULTS = ['before', 'midway', 'after'];

/** Runs `work` in a process that dies at its write number `at`. Nothing but the database survives a step. */
async function crashing(world, crash, work) {
  const { store } = world;
  let writes = 0;
  const faultOf = () => (writes++ < crash.at ? undefined : writes === crash.at + 1 ? crash.fault : 'before');
  if (crash) world.store = withFaults(store, faultOf);
  await work().catch((error) => assert.ok(error instanceof InjectedFault, error));
  world.store = store;
  return crash && writes > crash.at;
}

/** Repeats are allowed, but only back to back. */
function withoutRepeats({ received }) {
  return received.filter(({ id }, index) => id !== received[index - 1]?.id);
}

function assertThreadsInOrder(channel) {
  const messages = withoutRepeats(channel);
  assert.equal(new Set(messages.map(({ id }) => id)).size, messages.length);
  for (const key of new Set(messages.map(({ thread }) => thread.key))) {
    const actions = messages.filter(({ thread }) => thread.key === key).map(({ thread }) => thread.action);
    assert.match(actions.join(' '), /^(trigger )+resolve$/);
  }
}

describe('alerts across crashes and failed deliveries', function () {
  this.timeout(120_000);
  const newWorld = worlds();

  it('survive a crash at each write between an outage and its recovery alert', async () => {
    for (const fault of FAULTS) {
      for (let at = 0, crashed = true; crashed; at++) {
        const world = await newWorld();
        const hook = await world.channel();
        const shop = await world.monitor([hook]);
        for (const state of ['down', 'up'])
          await world.write(shop, (monitor) => monitor.apply(result(state, world.time)));
        crashed = await crashing(world, { at, fault }, () => world.settle());
        await world.wait(MINUTE);
        const where = `${fault} write ${at}`;
        assert.deepEqual(
          withoutRepeats(hook).map(({ type }) => type),
          ['monitor.down', 'monitor.up'],
          where,
        );
        const timelines = (await world.incidents(shop)).map(({ timeline }) =>
          timeline.map(({ kind }) => kind),
        );
        assert.deepEqual(timelines, [['opened', 'resolved']], where);
        assert.equal(await world.store.transitions.countDocuments(), 2, where);
      }
    }
  });

  it('are not decided again by a server that read the monitor before another dealt with it', async () => {
    const world = await newWorld();
    const hook = await world.channel();
    const shop = await world.monitor([hook]);
    await world.write(shop, (monitor) => monitor.apply(result('down', world.time)));
    const outdated = await world.store.monitors.find().toArray();
    await world.settle();
    await world.see(shop, 'up');

    const { store, links, now } = world;
    const readings = [{ toArray: async () => outdated }];
    const find = (...parameters) => readings.shift() ?? store.monitors.find(...parameters);
    const monitors = new Proxy(store.monitors, {
      get: (real, name) => (name === 'find' ? find : real[name].bind(real)),
    });
    await dispatch({ store: { ...store, monitors }, links, now, recheck() {}, onAlerts() {} });
    await world.see(shop, 'down');
    assert.deepEqual(hook.types(), ['monitor.down', 'monitor.up', 'monitor.down']);
  });

  it('give each confirmed outage one incident, and no recovery before its outage', async () => {
    const step = fc.record({
      state: fc.constantFrom('down', 'down', 'down', 'up', 'up', 'degraded', 'unknown'),
      pause: fc.constantFrom(0, 0, 30 * SECOND, 25 * MINUTE),
      refusing: fc.tuple(fc.boolean(), fc.boolean()),
      crash: fc.option(fc.record({ at: fc.nat(12), fault: fc.constantFrom(...FAULTS) }), { freq: 2 }),
    });

    async function run(retries, steps) {
      const world = await newWorld();
      const spare = await world.channel();
      const hook = await world.channel({ fallback: spare._id });
      const shop = await world.monitor([hook], { retries, remindEvery: '20m' });
      const outages = [];
      let inOutage = false;
      for (const { state, pause, refusing, crash } of steps) {
        [hook.reply, spare.reply] = refusing.map((refuses) => (refuses ? REFUSED : SENT));
        world.time += pause;
        await crashing(world, crash, () => world.see(shop, state));
        const { status } = await world.store.monitors.findOne({ _id: shop });
        if (status.state === 'down' && !inOutage) outages.push(status.since);
        if (status.state !== 'unknown') inOutage = status.state === 'down';
      }
      hook.reply = spare.reply = SENT;
      await world.see(shop, 'up');
      await world.wait(10 * MINUTE);

      const incidents = await world.incidents(shop);
      // The incident of a spell of flapping stands for several outages in a row.
      const firsts = incidents.map(({ flapping }) => outages.splice(0, flapping?.outages ?? 1)[0]);
      assert.deepEqual(outages, []);
      assert.deepEqual(
        incidents.map(({ startedAt, open }) => [startedAt, open]),
        firsts.map((since) => [since, false]),
      );
      for (const { _id, timeline } of incidents) {
        const wasTold = hook.received.some(({ id }) => id === `${_id}-start`);
        assert.ok(
          wasTold ||
            (timeline.some(({ id }) => id === 'flapping') && hook.types().includes('monitor.flapping')),
        );
      }
      assertThreadsInOrder(hook);
      // A fall-back may hear only the end of a trouble, but never its start afterwards, and never only its start.
      const lastActions = new Map(spare.received.map(({ thread }) => [thread.key, thread.action]));
      assert.ok([...lastActions.values()].every((action) => action === 'resolve'));
    }

    const sequences = fc.array(step, { minLength: 8, maxLength: 20 });
    const { PROPERTY_SEED = 20_270_101, PROPERTY_RUNS = 15 } = process.env;
    await fc.assert(fc.asyncProperty(fc.nat(1), sequences, run), {
      seed: Number(PROPERTY_SEED),
      numRuns: Number(PROPERTY_RUNS),
      endOnFailure: true,
    });
  });
});
