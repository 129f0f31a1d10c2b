import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DAY, HOUR, MINUTE } from '../../../imports/core/duration';
import { Tally } from '../../../imports/core/tally';
import { packCheck, writeChecks } from '../../../imports/engine/recording/check-store';
import { removeHistoryOf, seriesOf, summarize } from '../../../imports/engine/history';
import { rollUp } from '../../../imports/engine/history/roll-up';
import { sweep } from '../../../imports/engine/history/retention';
import { privateStore } from '../../support/store';

const START = Date.UTC(2024, 2, 1);
const NOW = START + 5 * DAY;
const ALL = { from: START, to: NOW };

const checkAt = (offset, duration, state = 'up') => ({
  fired: new Date(START + offset),
  duration,
  state,
  code: 'ok',
  reason: 'Replied 200 OK',
  phases: { connect: 1, firstByte: duration },
});

const durations = fc
  .oneof(fc.integer({ min: 0, max: 3000 }), fc.integer({ min: 0, max: 6_000_000 }))
  .map((tenths) => tenths / 10);
const someChecks = fc
  .uniqueArray(
    fc.tuple(
      fc.integer({ min: 0, max: 4 * DAY }),
      durations,
      fc.constantFrom('up', 'up', 'degraded', 'down', 'unknown'),
    ),
    { selector: ([offset]) => offset, minLength: 20, maxLength: 80 },
  )
  .map((all) => all.map((parts) => checkAt(...parts)));

function assertPercentiles(figures, checks) {
  const sorted = checks
    .filter(({ state }) => state === 'up' || state === 'degraded')
    .map(({ duration }) => duration)
    .sort((first, second) => first - second);
  for (const percent of [50, 95, 99]) {
    const [exact = null, given] = [
      sorted[Math.ceil((sorted.length * percent) / 100) - 1],
      figures[`p${percent}`],
    ];
    assert.ok(
      exact === given || (given !== null && Math.abs(given - exact) <= exact * 0.02),
      `p${percent} is ${given}, exactly ${exact}`,
    );
  }
}

/** A store whose `count`th write from now takes effect or not, and then throws as if the process had died. */
function crashing(store, count, takesEffect) {
  const wrap = (collection) =>
    new Proxy(collection, {
      get(target, name) {
        if (name !== 'bulkWrite')
          return typeof target[name] === 'function' ? target[name].bind(target) : target[name];
        return async (...parameters) => {
          if (--count !== 0) return target.bulkWrite(...parameters);
          if (takesEffect) await target.bulkWrite(...parameters);
          throw new Error('crash');
        };
      },
    });
  return { ...store, checks: wrap(store.checks), hours: wrap(store.hours), days: wrap(store.days) };
}

describe('roll-ups', () => {
  let database, store;
  before(async () => ({ store } = database = await privateStore()));
  beforeEach(() => database.clear());
  after(() => database.release());

  const write = async (checks, monitorId = 'shop') =>
    checks.length > 0 &&
    writeChecks(
      store,
      checks.map((check) => packCheck(monitorId, check)),
    );
  async function rollUpAll(on = store, now = NOW) {
    while (await rollUp(on, now));
  }
  async function expireRaw(now = NOW) {
    while (await sweep(store, MINUTE, now));
  }

  it('stand in for the raw checks of a chart that would have to read too many', async () => {
    await write([0, HOUR, HOUR + 30 * MINUTE].map((offset) => checkAt(offset, 5)));
    await rollUpAll();
    const counts = async () =>
      (await seriesOf(store, 'shop', { from: START, to: START + 2 * HOUR }, 400)).map(({ checks }) => checks);
    assert.deepEqual(await counts(), [1, 1, 1]);
    await store.hours.updateOne({ '_id.start': new Date(START) }, { $set: { 'tally.checks': 300_000 } });
    assert.deepEqual(await counts(), [300_000, 2]);
  });

  it('keep percentiles within 2% however tallies are split and merged', () => {
    const parts = fc.array(fc.array(durations, { maxLength: 200 }), { minLength: 1, maxLength: 6 });
    const property = fc.property(parts, (groups) => {
      const checks = groups.map((group) => group.map((duration) => checkAt(0, duration)));
      const stored = checks.map((group) =>
        group.reduce((tally, check) => tally.add(check), new Tally()).toStored(),
      );
      const merged = stored.reduce((tally, each) => tally.merge(each), new Tally());
      assertPercentiles(merged.latency(), checks.flat());
      assert.equal(merged.latency().max, groups.flat().length > 0 ? Math.max(...groups.flat()) : null);
    });
    fc.assert(property, { seed: 51, numRuns: 300 });
  });

  it('give the count and percentiles of the raw checks for any range, across crashes, repeats and late checks', async () => {
    const edges = fc.tuple(
      fc.integer({ min: -HOUR, max: 5 * DAY }),
      fc.integer({ min: -HOUR, max: 5 * DAY }),
    );
    const crash = fc.tuple(fc.integer({ min: 1, max: 5 }), fc.boolean());
    const property = fc.asyncProperty(
      someChecks,
      fc.array(edges, { minLength: 2, maxLength: 2 }),
      crash,
      async (checks, pairs, [count, takesEffect]) => {
        await database.clear();
        const ranges = [
          ALL,
          ...pairs.map((pair) => ({ from: START + Math.min(...pair), to: START + Math.max(...pair) })),
        ];
        async function verify(written) {
          for (const range of ranges) {
            const within = written.filter(({ fired }) => fired >= range.from && fired < range.to);
            const summary = await summarize(store, 'shop', range);
            assert.equal(summary.checks, within.length);
            assertPercentiles(summary, within);
          }
        }
        const early = checks.slice(0, 12);
        await write(early);
        await write(checks.slice(0, 5), 'neighbour');
        await rollUpAll(crashing(store, count, takesEffect)).catch((error) =>
          assert.equal(error.message, 'crash'),
        );
        await verify(early);
        // Some of these are repeats, and some land beside checks that are rolled up already.
        const beside = early.map((check) => ({
          ...check,
          fired: new Date(check.fired.getTime() + 1),
          duration: 7.7,
          reason: 'late',
        }));
        await write([...checks.slice(8), ...beside]);
        await verify([...checks, ...beside]);
        await rollUpAll();
        await verify([...checks, ...beside]);
      },
    );
    await fc.assert(property, { seed: 52, numRuns: 8, endOnFailure: true });
  });

  it('count nothing twice when two processes roll up at once', async () => {
    await write(Array.from({ length: 100 }, (_, index) => checkAt(index * 7 * MINUTE, 10)));
    await Promise.all([rollUpAll(), rollUpAll()]);
    await expireRaw();
    assert.equal((await summarize(store, 'shop', ALL)).checks, 100);
  });

  it('lose no late check to a slower process that read the hour before it came', async () => {
    await write([checkAt(0, 10)]);
    const hours = {
      find: (...parameters) => store.hours.find(...parameters),
      async bulkWrite(...parameters) {
        await write([checkAt(1000, 20)]);
        await rollUpAll();
        return store.hours.bulkWrite(...parameters);
      },
    };
    await rollUp({ ...store, hours }, NOW);
    await rollUpAll();
    assert.equal((await store.hours.findOne()).tally.checks, 2);
  });

  it('keep a day whose hours have expired when a stray check for it comes', async () => {
    const later = NOW + 500 * DAY;
    await write([checkAt(0, 10), checkAt(HOUR, 10), checkAt(2 * HOUR, 10)]);
    await rollUpAll();
    await expireRaw(later);
    await write([checkAt(3 * HOUR, 10)]);
    await rollUpAll(store, later);
    assert.equal((await store.days.findOne()).tally.checks, 3);
  });

  it('leave the record of alerts and the evidence for 400 days, however briefly checks are kept', async () => {
    for (const days of [399, 401]) {
      const at = new Date(NOW - days * DAY);
      await store.deliveries.insertOne({ _id: `${days}`, state: 'sent', finishedAt: at });
      await store.evidence.insertOne({ _id: `${days}`, at });
    }
    await expireRaw();
    assert.deepEqual(
      [await store.deliveries.distinct('_id'), await store.evidence.distinct('_id')],
      [['399'], ['399']],
    );
  });

  it('outlive the raw checks, and still take in a check that comes after those have expired', async () => {
    await write([checkAt(HOUR + 1000, 10), checkAt(HOUR + 2000, 20), checkAt(2 * DAY, 30)]);
    await expireRaw();
    assert.equal(await store.checks.countDocuments(), 2, 'what is not rolled up must not expire');
    await rollUpAll();
    await expireRaw();
    assert.equal(await store.checks.countDocuments(), 0);
    await write([checkAt(HOUR + 3000, 900)]);
    assert.equal((await summarize(store, 'shop', ALL)).checks, 4);
    await rollUpAll();
    const { checks, p99 } = await summarize(store, 'shop', ALL);
    assert.deepEqual([checks, Math.abs(p99 - 900) < 18], [4, true]);
  });

  it('count each check once in adjacent ranges, when only hours or only days are left', async () => {
    await write(Array.from({ length: 200 }, (_, index) => checkAt(index * 25 * MINUTE, index)));
    await rollUpAll();
    const cut = START + DAY + 90 * MINUTE;
    for (const [now, hours] of [
      [NOW, 83],
      [NOW + 500 * DAY, 0],
    ]) {
      await expireRaw(now);
      assert.equal(await store.hours.countDocuments(), hours);
      const halves = [
        await summarize(store, 'shop', { from: START, to: cut }),
        await summarize(store, 'shop', { from: cut, to: NOW }),
      ];
      assert.equal(halves[0].checks + halves[1].checks, 200);
      assert.ok(halves[0].checks > 0 && halves[1].checks > 0);
    }
  });

  it('keep a single spike at every zoom level, and leave out stretches without checks', async () => {
    const spikeAt = DAY + 30 * MINUTE;
    const minutes = Array.from({ length: 600 }, (_, index) => DAY + index * MINUTE).filter(
      (offset) => offset < DAY + 2 * HOUR || offset >= DAY + 5 * HOUR,
    );
    await write(minutes.map((offset) => checkAt(offset, offset === spikeAt ? 5000 : 20)));
    await rollUpAll();
    for (const [reach, step] of [
      [180 * DAY, DAY],
      [3 * DAY, HOUR],
      [12 * HOUR, 5 * MINUTE],
      [30 * MINUTE, 15_000],
    ]) {
      const points = await seriesOf(
        store,
        'shop',
        { from: START + spikeAt - reach, to: START + spikeAt + reach },
        400,
      );
      assert.equal(Math.max(...points.map(({ max }) => max)), 5000);
      assert.equal(points[0].to - points[0].from, step);
      assert.ok(!points.some(({ from }) => from >= START + DAY + 2 * HOUR && from < START + DAY + 5 * HOUR));
    }
  });

  it("go with their monitor, and leave another's alone", async () => {
    for (const monitorId of ['shop', 'shop2']) await write([checkAt(0, 10)], monitorId);
    await rollUpAll();
    await removeHistoryOf(store, 'shop');
    assert.deepEqual(
      [(await summarize(store, 'shop', ALL)).checks, (await summarize(store, 'shop2', ALL)).checks],
      [0, 1],
    );
  });
});
