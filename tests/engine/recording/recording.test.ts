import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE, SECOND } from '../../../imports/core/duration';
import { MonitorState } from '../../../imports/engine/checking/monitor-state';
import { shardOf } from '../../../imports/engine/cluster/shards';
import { statesWithin } from '../../../imports/engine/history/states';
import {
  markRolledUp,
  newestChecks,
  packCheck,
  removeChecksBefore,
  writeChecks,
} from '../../../imports/engine/recording/check-store';
import { compactionOf } from '../../../imports/engine/recording/compaction';
import { appendChecks } from '../../../imports/engine/recording/new-checks';
import { Recorder } from '../../../imports/engine/recording/recorder';
import { RunLog } from '../../../imports/engine/recording/runs';
import { PAUSED } from '../../../imports/features/monitors/repository';
import { createMutex } from '../../../imports/jobs/mutex';
import { withFaults } from '../../support/faults';
import { changeState, createMonitor } from '../../support/monitors';
import { result } from '../../support/results';
import { afterTest, cleanUpAfterEach } from '../../support/servers';
import { privateStore, silentLog } from '../../support/store';
import { until } from '../../support/wait';
import { documentOf } from '../bench';

describe('recording', () => {
  cleanUpAfterEach();
  let database, store;
  before(async () => ({ store } = database = await privateStore()));
  beforeEach(() => database.clear());
  after(() => database.release());

  const read = (_id) => store.monitors.findOne({ _id });
  const history = async ({ _id }) => (await read(_id)).pending?.map(({ state }) => state) ?? [];
  const track = async () =>
    new MonitorState(await read(await createMonitor(store, documentOf('shop', { retries: 0 }).config)));

  /** Settles conflicts as the engine does: it reads the monitors again. */
  function startRecorder(monitors, target = store) {
    const exclusively = createMutex();
    const onConflict = () =>
      void exclusively(async () => {
        for (const monitor of monitors) {
          monitor.reconcile(await read(monitor._id));
          if (monitor.unwritten.length > 0) recorder.record(monitor);
        }
      });
    const recorder = new Recorder(target, silentLog, exclusively, { onConflict, onTransitions() {} });
    afterTest(() => recorder.stop());
    let time = Date.now();
    return (monitor, state) => {
      const check = result(state, ++time);
      monitor.apply(check);
      recorder.record(monitor, check);
    };
  }

  for (const [fault, name] of [
    ['before', 'fails'],
    ['midway', 'breaks off'],
    ['after', 'loses its reply'],
  ]) {
    it(`stores each transition and check once when a write ${name}`, async () => {
      const monitors = [await track(), await track()];
      const failed = new Set();
      const see = startRecorder(
        monitors,
        withFaults(store, (name) => !failed.has(name) && failed.add(name) && fault),
      );
      for (const monitor of monitors) see(monitor, 'down');
      await until(() => failed.has('monitors'));
      for (const monitor of monitors) see(monitor, 'up');
      for (const monitor of monitors) {
        await until(
          async () =>
            monitor.unwritten.length === 0 && (await newestChecks(store, monitor._id, 9)).length >= 2,
        );
        assert.deepEqual(await history(monitor), ['down', 'up']);
        assert.deepEqual(
          (await newestChecks(store, monitor._id, 9)).map(({ state }) => state),
          ['up', 'down'],
        );
      }
    });
  }

  it('lets a pause win over a check in flight, and spares the rest of the batch', async () => {
    const [paused, other] = [await track(), await track()];
    await changeState(store, paused._id, PAUSED);
    const see = startRecorder([paused, other]);
    see(paused, 'down');
    see(other, 'down');
    await until(() => paused.status.state === 'paused' && other.unwritten.length === 0);
    assert.deepEqual([await history(paused), await history(other)], [['paused'], ['down']]);
  });

  it('takes nothing from an engine whose lease has passed to another', async () => {
    const { _id } = await track();
    await store.monitors.updateOne({ _id }, { $set: { lease: 1 } });
    const former = new MonitorState(await read(_id));
    await store.monitors.updateOne({ _id }, { $set: { lease: 2 } });
    const recorder = new Recorder(store, silentLog, createMutex(), { onConflict() {}, onTransitions() {} });
    former.apply(result('down'));
    recorder.record(former);
    await recorder.stop();
    assert.deepEqual(await history(former), []);
  });

  describe('a check that changes no state', () => {
    /** A monitor that is stored as up, and a way to write one more check of it and learn of the conflicts. */
    async function steady() {
      const { _id } = await track();
      await store.monitors.updateOne({ _id }, { $set: { lease: 1 } });
      const monitor = new MonitorState(await read(_id));
      async function write(check) {
        const conflicts = [];
        const listeners = { onConflict: (ids) => conflicts.push(...ids), onTransitions() {} };
        const recorder = new Recorder(store, silentLog, createMutex(), listeners);
        monitor.apply(check);
        recorder.record(monitor);
        await recorder.stop();
        return conflicts;
      }
      await write(result('up', 1000));
      return { _id, monitor, write };
    }

    it('leaves its time, its mark and any new wording on the monitor', async () => {
      const { _id, write } = await steady();
      assert.deepEqual(await write(result('up', 2000)), []);
      const { latest, strip } = await read(_id);
      assert.deepEqual([latest.fired, strip], [new Date(2000), 'uu']);
      await write(result('up', 3000, { reason: 'Replied 204 No Content' }));
      assert.equal((await read(_id)).status.reason, 'Replied 204 No Content');
    });

    it('stores a new certificate that expires when the old one did', async () => {
      const { _id, write } = await steady();
      const certificate = { issuer: 'First', expires: new Date(1000 * DAY) };
      await write(result('up', 2000, { certificate }));
      await write(result('up', 3000, { certificate: { ...certificate, issuer: 'Second' } }));
      assert.equal((await read(_id)).certificate.issuer, 'Second');
    });

    it('makes up for a write that missed because the reply to the one before was lost', async () => {
      const { _id, monitor, write } = await steady();
      const before = monitor.stored;
      await write(result('degraded', 2000));
      const { version, pending } = await read(_id);
      Object.assign(monitor, {
        stored: before,
        unwritten: [pending.find((each) => each._id === version._id)],
      });
      const certificate = { expires: new Date(1000 * DAY) };
      assert.deepEqual(await write(result('degraded', 3000, { certificate })), [_id]);
      monitor.reconcile(await read(_id));
      await write(result('degraded', 4000, { certificate }));
      assert.deepEqual((await read(_id)).certificate, certificate);
    });

    for (const [what, change] of Object.entries({
      paused: (_id) => changeState(store, _id, PAUSED),
      'taken over': (_id) => store.monitors.updateOne({ _id }, { $set: { lease: 2 } }),
      removed: (_id) => store.monitors.deleteOne({ _id }),
    }))
      it(`leaves nothing on a monitor that was ${what}`, async () => {
        const { _id, write } = await steady();
        await change(_id);
        const before = await read(_id);
        assert.deepEqual(await write(result('up', 2000)), [_id]);
        assert.deepEqual(await read(_id), before);
      });
  });

  it('takes one outage from two engines that both saw it', async () => {
    const first = await track();
    const twins = [first, new MonitorState(await read(first._id))];
    for (const twin of twins) startRecorder([twin])(twin, 'down');
    await until(() => twins.every(({ unwritten }) => unwritten.length === 0));
    assert.deepEqual(await history(first), ['down']);
  });

  it('packs checks, and gives back a late one in its place, with its location', async () => {
    const start = Date.UTC(2027, 0, 1);
    const phases = { dns: 1, connect: 2, tls: 0, firstByte: 3.5, transfer: 0 };
    const checks = Array.from({ length: 120 }, (_, index) =>
      result('up', start + index * 10 * SECOND, { phases }),
    );
    const late = result('down', start + 1, {
      phases,
      status: 500,
      expected: '2xx',
      location: 'Berlin',
      reason: '"ü"\n',
    });
    await writeChecks(store, [...checks.map((check) => packCheck('shop', check)), packCheck('shop2', late)]);
    await writeChecks(store, [packCheck('shop', late)]);
    assert.deepEqual(await newestChecks(store, 'shop', 200), checks.toSpliced(1, 0, late).reverse());
    assert.ok((await store.checks.countDocuments()) <= 3);

    await removeChecksBefore(store, start + 15 * MINUTE);
    assert.equal((await newestChecks(store, 'shop', 200)).length, 121, 'Kept until they are rolled up');
    await markRolledUp(store, await store.checks.find().toArray());
    await removeChecksBefore(store, start + 15 * MINUTE);
    assert.equal((await newestChecks(store, 'shop', 200)).length, 60);
  });

  it('compacts the other shards while one cannot be compacted', async () => {
    const checks = {
      bulkWrite: (writes) =>
        writes[0].updateOne.filter._id.monitorId === 'shop'
          ? Promise.reject(new Error('Too large'))
          : store.checks.bulkWrite(writes),
    };
    const others = ['a', 'b', 'c', 'd', 'e', 'f'].filter((id) => shardOf(id) !== shardOf('shop'));
    await appendChecks(
      store,
      ['shop', ...others].map((id) => packCheck(id, result('up'))),
    );
    const file = compactionOf({ ...store, checks });
    for (let round = 0; round < 8; round++) await file().catch(() => {});
    assert.deepEqual(await store.newChecks.distinct('monitorIds'), ['shop']);
  });

  it('starts a new run after the process was frozen', async () => {
    const runs = new RunLog();
    for (const time of [0, SECOND, HOUR, HOUR + SECOND]) runs.mark(new Date(time));
    await runs.write(store);
    const written = await store.runs.find({}, { sort: { from: 1 } }).toArray();
    assert.deepEqual(
      written.map(({ from, to }) => [from.getTime(), to.getTime()]),
      [
        [0, SECOND],
        [HOUR, HOUR + SECOND],
      ],
    );
  });

  it('counts an hour in which Perseid was stopped as unknown', async () => {
    const start = Date.now() - DAY;
    await store.transitions.insertOne({
      _id: 'up',
      monitorId: 'shop',
      sequence: 1,
      state: 'up',
      at: new Date(start),
    });
    for (const from of [start, start + MINUTE + HOUR]) {
      const runs = new RunLog();
      for (let time = from; time <= from + MINUTE; time += SECOND) runs.mark(new Date(time));
      await runs.write(store);
    }
    const spans = await statesWithin(store, 'shop', { from: start, to: start + HOUR + 2 * MINUTE });
    assert.deepEqual(
      spans.map(({ state, from, to }) => [state, to - from]),
      [
        ['up', MINUTE],
        ['unknown', HOUR],
        ['up', MINUTE],
      ],
    );
  });
});
