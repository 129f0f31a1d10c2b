import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE } from '../../imports/core/duration';
import { maintenanceSchema } from '../../imports/core/maintenance';
import { storeOn } from '../../imports/db/open';
import { untilNextDue } from '../../imports/engine/alerts/dispatcher';
import { enqueue } from '../../imports/engine/alerts/queue';
import { Windows } from '../../imports/engine/checking/windows';
import { Roster } from '../../imports/engine/cluster/roster';
import { WakeRelay } from '../../imports/engine/cluster/wake-relay';
import { Idleness } from '../../imports/jobs/idleness';
import { Jobs } from '../../imports/jobs/jobs';
import { Loop } from '../../imports/jobs/loop';
import { app } from '../support/app';
import { ddpClient } from '../support/ddp';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { privateStore, silentLog } from '../support/store';
import { until } from '../support/wait';

describe('idleness', () => {
  cleanUpAfterEach();
  let database, store;
  before(async () => ({ store } = database = await privateStore()));
  beforeEach(() => database.clear());
  after(() => database.release());

  /** A loop that would go round every millisecond, on a server that is idle. */
  function idleLoop(wait?) {
    const seen = { time: 0, rounds: 0 };
    const idleness = new Idleness(() => seen.time);
    seen.time = MINUTE;
    const job = { name: 'Counting', every: 1, idle: DAY };
    const loop = new Loop(job, silentLog, async () => (seen.rounds++, wait), idleness);
    afterTest(() => loop.stop());
    loop.wake();
    return { seen, idleness };
  }
  async function isWokenBy({ idleness }, action) {
    let isWoken = false;
    idleness.onWake({ wake: () => (isWoken = true) });
    await action();
    return isWoken;
  }

  it('lets a loop rest until the server wakes, unless the loop expects work sooner', async () => {
    const [resting, expecting] = [idleLoop(), idleLoop(1)];
    await until(() => expecting.seen.rounds > 20);
    assert.equal(resting.seen.rounds, 1);
    resting.idleness.wake();
    await until(() => resting.seen.rounds > 20);
  });

  function server(name) {
    const idleness = new Idleness();
    const own = storeOn(database.database, () => idleness.wake());
    const [roster, jobs] = [new Roster(own, name, 'all'), new Jobs({ log: silentLog, idleness })];
    const relay = new WakeRelay({ store: own, roster, idleness, jobs });
    afterTest(jobs.start({ relayWakes: () => relay.round() }));
    return { store: own, idleness, report: () => roster.report({}).then(() => relay.noteCompany()) };
  }

  it('is ended by an edit, and by an alert for the outbox', async () => {
    const alert = {
      channelId: 'spare',
      message: { id: 'copy', thread: { key: 'outage', action: 'trigger' } },
    };
    assert.ok(await isWokenBy(database, () => enqueue(store, [alert], new Date())));
    assert.ok(await isWokenBy(database, () => store.signals.send({ kind: 'monitors', ids: ['shop'] })));
  });

  it('is ended when another server comes, and then lasts unless that is of an earlier release', async () => {
    const [own, other] = ['own', 'other'].map(server);
    const isWokenByReport = async () => {
      const { wakes } = own.idleness;
      await own.report();
      return own.idleness.wakes > wakes;
    };
    assert.ok(!(await isWokenByReport()));
    await other.report();
    assert.deepEqual([await isWokenByReport(), await isWokenByReport()], [true, false]);
    await store.servers.updateOne({ name: 'other' }, { $unset: { relaysStirs: true } });
    assert.deepEqual([await isWokenByReport(), await isWokenByReport()], [true, true]);
  });

  it('is ended by an edit on another server, which is not passed back', async () => {
    const [own, other] = ['own', 'other'].map(server);
    for (const each of [own, other, own]) await each.report();
    const count = () => store.signals.count('wakes');
    await until(async () => (await count()) === 2);
    // It looks at the counter as the edit left it, twice, so it has had a round in which to answer.
    let [looks, isWoken] = [0, false];
    own.store.signals.count = async () => {
      const found = await count();
      if (found >= 3 && looks++ === 0) own.idleness.onWake({ wake: () => (isWoken = true) });
      return found;
    };
    await other.store.signals.send({ kind: 'monitors', ids: ['shop'] });
    await until(() => looks >= 2);
    assert.ok(isWoken);
    assert.equal(await count(), 3);
  });

  it('is ended by a method and by any form that is posted', async () => {
    const { root, services, admin, stranger, create } = await app();
    const _id = await create('channels', { name: 'Hook', type: 'webhook', url: 'http://127.0.0.1:1/' });
    const client = await ddpClient(root, admin.token);
    assert.ok(await isWokenBy(services, () => client.call('channels.update', { _id, name: 'New' })));
    const post = () => stranger.request('/status/nowhere/subscribe', { method: 'POST' });
    assert.ok(await isWokenBy(services, () => post().then(() => stranger.request('/healthz'))));
  });

  it('knows when the next alert and the next maintenance are due', async () => {
    const now = Date.now();
    const at = (offset) => new Date(now + offset);
    assert.equal(await untilNextDue(store, at(0)), Infinity);
    await store.monitors.insertMany([
      { _id: 'a' },
      { _id: 'b', dueAt: at(HOUR) },
      { _id: 'c', dueAt: at(MINUTE) },
    ]);
    assert.equal(await untilNextDue(store, at(0)), MINUTE);

    const window = { title: 'Upgrade', tags: ['shop'], start: at(HOUR).toISOString(), duration: MINUTE };
    await store.maintenance.insertOne({ _id: 'upgrade', ...maintenanceSchema.parse(window) });
    const windows = new Windows();
    await windows.load(store);
    const waits = [0, HOUR, HOUR + MINUTE].map((offset) => {
      windows.update(now + offset);
      return windows.untilNextChange(now + offset);
    });
    assert.deepEqual(waits, [HOUR, MINUTE, Infinity]);
  });
});
