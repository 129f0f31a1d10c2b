import assert from 'node:assert/strict';
import fc from 'fast-check';
import { HOUR, MINUTE } from '../../../imports/core/duration';
import { shardOf } from '../../../imports/engine/cluster/shards';
import { DatabaseWatch } from '../../../imports/engine/database-watch';
import { summarize } from '../../../imports/engine/history';
import { rollUp } from '../../../imports/engine/history/roll-up';
import { CheckBuffer } from '../../../imports/engine/recording/check-buffer';
import {
  compactChecks,
  newestChecks,
  packCheck,
  removeChecksOf,
} from '../../../imports/engine/recording/check-store';
import { appendChecks } from '../../../imports/engine/recording/new-checks';
import { InjectedFault, withFaults } from '../../support/faults';
import { result } from '../../support/results';
import { privateStore, silentLog } from '../../support/store';
import { until } from '../../support/wait';

const START = Date.UTC(2026, 0, 1);

describe('checks that are not compacted yet', () => {
  let database, store;
  before(async () => ({ store } = database = await privateStore()));
  after(() => database.release());

  it('count once, in order, at every stage of compaction and rolling up, and across crashes', async () => {
    const step = fc.oneof(
      fc.uniqueArray(fc.nat(180), { minLength: 1, maxLength: 5 }),
      fc.constantFrom('file', 'crash', 'roll up'),
    );
    const crashing = withFaults(store, (name) => name === 'newChecks' && 'before');
    const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 10 }), async (steps) => {
      await database.clear();
      const times = new Set();
      for (const each of steps) {
        if (each === 'file') await compactChecks(store, shardOf('shop'));
        else if (each === 'crash')
          await compactChecks(crashing, shardOf('shop')).catch((error) =>
            assert.ok(error instanceof InjectedFault),
          );
        else if (each === 'roll up') while (await rollUp(store, START + 9 * HOUR));
        else {
          for (const minute of each) times.add(START + minute * MINUTE);
          await appendChecks(
            store,
            each.map((minute) => packCheck('shop', result('up', START + minute * MINUTE))),
          );
        }
        const read = (await newestChecks(store, 'shop', 999)).map(({ fired }) => fired.getTime());
        assert.deepEqual(read, [...times].sort().reverse());
        assert.equal(
          (await summarize(store, 'shop', { from: START, to: START + 5 * HOUR })).checks,
          times.size,
        );
      }
    });
    await fc.assert(property, { seed: 8, numRuns: 12 });
  });

  it('go with their monitor', async () => {
    await appendChecks(store, [packCheck('gone', result('up'))]);
    await removeChecksOf(store, 'gone');
    assert.deepEqual(await newestChecks(store, 'gone', 9), []);
  });
});

describe('while the database is away', () => {
  it('checks wait in order within a bound, and only the oldest are dropped', async () => {
    let dropped = 0;
    const buffer = new CheckBuffer((count) => (dropped += count), 50_000);
    const written = [];
    for (let index = 0; index < 30_000; index++) {
      buffer.add({ monitorId: 'shop', start: 0, line: String(index) });
      if (index % 7000 === 0) await assert.rejects(buffer.drain(() => Promise.reject(new Error('Away'))));
    }
    await buffer.drain(async (batch) => void written.push(...batch.map(({ line }) => Number(line))));
    assert.ok(dropped > 0 && written.length > 2000);
    assert.deepEqual(
      written,
      Array.from({ length: 30_000 - dropped }, (_, index) => dropped + index),
    );
    assert.equal(buffer.size, 0);
  });

  async function startWatch(free) {
    const [sent, state] = [[], { isWriting: true }];
    const channels = [
      { _id: 'a', config: { name: 'Default', isDefault: true } },
      { _id: 'b', config: { name: 'Other' } },
    ];
    const watch = new DatabaseWatch({
      ...{ log: silentLog, links: { to: () => '' }, server: 'here' },
      isWriting: () => state.isWriting,
      readChannels: async () => channels,
      readFreeSpace: async () => free,
      send: async ({ name }, { title, text }) =>
        sent.push(`${name}: ${title}. ${text}`) && { result: 'sent' },
    });
    await watch.refresh();
    const look = (times) => Array.from({ length: times }, () => watch.look());
    return { watch, sent, state, look };
  }

  it('the default channels are told once, and again when it is back, but not of a short break', async () => {
    const { sent, state, look } = await startWatch(1e12);
    for (const length of [10, 100]) {
      state.isWriting = false;
      look(length);
      state.isWriting = true;
      look(5);
    }
    await until(() => sent.length >= 2);
    assert.deepEqual(
      sent.map((text) => text.split('.')[0]),
      ['Default: Perseid cannot write to its database', "Default: Perseid's database is back"],
    );
  });

  it('a disk that was nearly full is named as the likely cause', async () => {
    const { watch, sent, state, look } = await startWatch(5 * 1024 * 1024);
    state.isWriting = false;
    look(20);
    await until(() => sent.length >= 2);
    assert.match(watch.warning, /5 MB are free/);
    assert.match(sent.join(), /disk is nearly full.*cannot write.*disk is probably full/s);
  });
});
