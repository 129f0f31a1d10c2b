import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE } from '../../../imports/core/duration';
import { rankOf } from '../../../imports/core/status';
import { floorTo } from '../../../imports/core/uptime';
import { loadSituations } from '../../../imports/engine/alerts/situations';
import { packCheck, writeChecks } from '../../../imports/engine/recording/check-store';
import { app, uniqueName } from '../../support/app';
import { result } from '../../support/results';
import { cleanUpAfterEach } from '../../support/servers';

const START = floorTo(Date.now() - DAY, HOUR);

/** An hour in which the server's checks take 10 ms, and the agent's take 200 ms and then fail. */
async function checkedFromTwoPlaces() {
  const { services, create } = await app();
  const agent = await create('agents', { name: uniqueName('east') });
  const fields = { url: 'http://127.0.0.99', retries: 0, interval: '1d', locations: [agent] };
  const monitorId = await create('monitors', fields);
  const checks = Array.from({ length: 60 }, (_, minute) => [
    result('up', START + minute * MINUTE, { duration: 10, location: 'server' }),
    result(minute < 30 ? 'up' : 'down', START + minute * MINUTE + 1, { duration: 200, location: agent }),
  ]);
  await writeChecks(
    services.store,
    checks.flat().map((check) => packCheck(monitorId, check)),
  );
  return { agent, monitorId };
}

describe('checks from several locations', () => {
  cleanUpAfterEach();

  it('give a series for each location on request', async () => {
    const { viewer } = await app();
    const { agent, monitorId } = await checkedFromTwoPlaces();
    const range = { monitorId, from: START, to: START + HOUR, points: 6 };
    assert.equal((await viewer.call('stats.series', range)).locations, undefined);
    const { since, lines } = (await viewer.call('stats.series', { ...range, byLocation: true })).locations;
    const figures = ({ points }) => points.map(({ checks, failed, max }) => [checks, failed, max]);
    assert.equal(new Date(since).getTime(), START);
    assert.deepEqual(Object.fromEntries(lines.map((line) => [line.location, figures(line)])), {
      [agent]: [...Array(3).fill([10, 0, 200]), ...Array(3).fill([10, 10, null])],
      server: Array(6).fill([10, 0, 10]),
    });
  });

  it('are not replayed as if they came from one', async () => {
    const { admin } = await app();
    const { monitorId } = await checkedFromTwoPlaces();
    const { current, proposed } = await admin.call('stats.replay', { monitorId, retries: 1 });
    assert.deepEqual([current, proposed], [null, null]);

    await admin.call('monitors.pause', { _id: monitorId });
    await admin.call('monitors.update', { _id: monitorId, locations: null });
    const alone = await admin.call('stats.replay', { monitorId, retries: 1 });
    assert.deepEqual([alone.checks, alone.current.outages], [60, 0]);
  });

  it('put a monitor that fails from some of them first among those that are up', () => {
    const partial = rankOf({ state: 'up', code: 'locations-partial' });
    assert.ok(rankOf({ state: 'maintenance' }) < partial && partial < rankOf({ state: 'up', code: 'ok' }));
  });

  it('count for dependencies only once enough of them agree', async () => {
    const { store } = (await app()).services;
    const locations = ['server', 'east', 'west'];
    /** The checks are a millisecond apart, and a location without one is silent. */
    async function verdictOf(...states) {
      const [ownVote, east, west] = states.map((state, fired) => ({ check: result(state, fired) }));
      const monitor = {
        config: { type: 'http', interval: MINUTE, locations, channels: [] },
        status: { state: 'up' },
        places: locations.map((location, index) => ({ location, state: states[index] ? 'up' : 'unknown' })),
        latest: result(states.at(-1), states.length - 1),
        ownVote,
        votes: { east, west },
      };
      const { latest } = (await loadSituations(store, [monitor], new Date()))(monitor).monitor;
      return latest && [latest.state, latest.fired.getTime()];
    }
    assert.deepEqual(await verdictOf('down', 'down', 'up'), ['down', 0]);
    assert.deepEqual(await verdictOf('up', 'up', 'down'), ['up', 0]);
    assert.deepEqual(await verdictOf('up', 'up', 'up'), ['up', 1]);
    assert.deepEqual(await verdictOf('up', 'down'), ['up', 0]);
    assert.equal(await verdictOf('down', 'unknown', 'up'), undefined);
  });
});
