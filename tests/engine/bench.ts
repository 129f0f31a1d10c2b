import { newStatus } from '../../imports/core/status';
import { Checker } from '../../imports/engine/checking/checker';
import { STARTS_PER_TURN } from '../../imports/engine/checking/scheduler';
import { parseMonitor } from '../../imports/probes/monitors';
import { result } from '../support/results';
import { FakeClock } from './clock';

export function documentOf(_id, fields = {}, changes = {}) {
  const config = parseMonitor({ name: _id, ...(!fields.type && { url: 'http://127.0.0.1:1' }), ...fields });
  const status = newStatus(new Date(0));
  return { _id, config, revision: 1, status, version: { _id: 'first', sequence: 0 }, strip: '', ...changes };
}

/** A checker without a database or a network. `answer(name)` stands in for the probe, and `window` for maintenance. */
export function newBench(capacity = 1000) {
  const clock = new FakeClock();
  const bench = {
    clock,
    starts: {},
    running: 0,
    mostRunning: 0,
    window: undefined,
    room: () => STARTS_PER_TURN,
    answer: async () => result('up'),
  };
  async function check({ name }) {
    (bench.starts[name] ??= []).push(clock.time);
    bench.mostRunning = Math.max(bench.mostRunning, ++bench.running);
    return bench.answer(name).finally(() => bench.running--);
  }
  const windows = { covering: () => bench.window };
  const [room, recorder] = [() => bench.room(), { record() {} }];
  const checker = new Checker({ clock, capacity, check, room, windows, recorder, reread() {} });
  function sync(document, readAt = Date.now()) {
    checker.sync(document, readAt);
    return checker.monitors.get(document._id);
  }
  const add = (...parameters) => sync(documentOf(...parameters));
  return Object.assign(bench, { checker, sync, add });
}
