import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE } from '../../imports/core/duration';
import { maintenanceSchema } from '../../imports/core/maintenance';
import { untilNextDue } from '../../imports/engine/alerts/dispatcher';
import { enqueue } from '../../imports/engine/alerts/queue';
import { Roster } from '../../imports/engine/cluster/roster';
import { WakeRelay } from '../../imports/engine/cluster/wake-relay';
import { announceEdits } from '../../imports/db/signals';
import { Loop } from '../../imports/jobs/loop';
import { Lull, lullOf } from '../../imports/jobs/idleness';
import { Windows } from '../../imports/engine/checking/windows';
import { app } from '../support/app';
import { ddpClient } from '../support/ddp';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { privateStore, silentLog } from '../support/store';
import { until } from '../support/wait';

describe('a lull', () => {
  cleanUpAfterEach();
  let database, store;
  before(async () => ({ store } = database = await privateStore()));
  beforeEach(() => database.clear());
  after(() => database.release());

  /** A loop that would go round every millisecond, in a lull that has begun. */
  function restingLoop(wait?) {
    const seen = { time: 0, rounds: 0 };
    const lull = new Lull(() => seen.time);
    seen.time = MINUTE;
    const loop = new Loop('Counting', 1, silentLog, async () => (seen.rounds++, wait)).restingIn(lull, DAY);
    afterTest(() => loop.stop());
    loop.wake();
    return { seen, lull };
  }
  async function isStirredBy(stirred, action) {
    let isWoken = false;
    lullOf(stirred).wakeAtEnd({ wake: () => (isWoken = true) });
    await action();
    return isWoken;
  }

  it('lets a loop rest until something stirs, unless the loop expects work sooner', async () => {
    const [resting, expecting] = [restingLoop(), restingLoop(1)];
    await until(() => expecting.seen.rounds > 20);
    assert.equal(resting.seen.rounds, 1);
    resting.lull.stir();
    await until(() => resting.seen.rounds > 20);
  });

  /** A server's own view of the database, and so its own lull. */
  function server(name) {
    const own = { ...store };
    const roster = new Roster(own, name, 'all');
    const relay = new WakeRelay(own, silentLog, roster);
    afterTest(() => relay.stop());
    return { store: own, report: () => roster.report({}).then(() => relay.noteCompany()) };
  }

  it('is ended by an edit, and by an alert for the outbox', async () => {
    const alert = { channelId: 'spare', message: { id: 'copy' } };
    assert.ok(await isStirredBy(store, () => enqueue(store, [alert], new Date())));
    assert.ok(await isStirredBy(store, () => announceEdits(store, ['shop'])));
  });

  it('is ended when another server comes, and then lasts unless that is of an earlier release', async () => {
    const [own, other] = ['own', 'other'].map(server);
    const isStirredByReport = async () => {
      const { stirs } = lullOf(own.store);
      await own.report();
      return lullOf(own.store).stirs > stirs;
    };
    assert.ok(!(await isStirredByReport()));
    await other.report();
    assert.deepEqual([await isStirredByReport(), await isStirredByReport()], [true, false]);
    await store.servers.updateOne({ name: 'other' }, { $unset: { relaysStirs: true } });
    assert.deepEqual([await isStirredByReport(), await isStirredByReport()], [true, true]);
  });

  it('is ended by an edit on another server, which is not passed back', async () => {
    const [own, other] = ['own', 'other'].map(server);
    for (const each of [own, other, own]) await each.report();
    const count = async () => (await store.meta.findOne({ _id: 'stirs' }))?.count;
    await until(async () => (await count()) === 2);
    // It looks at the counter as the edit left it, twice, so it has had a round in which to answer.
    let [looks, isWoken] = [0, false];
    own.store.meta = Object.assign(Object.create(store.meta), {
      async findOne(filter) {
        const found = await store.meta.findOne(filter);
        if (found.count >= 3 && looks++ === 0) lullOf(own.store).wakeAtEnd({ wake: () => (isWoken = true) });
        return found;
      },
    });
    await announceEdits(other.store, ['shop']);
    await until(() => looks >= 2);
    assert.ok(isWoken);
    assert.equal(await count(), 3);
  });

  it('is ended by a method and by any form that is posted', async () => {
    const { root, services, admin, stranger, create } = await app();
    const _id = await create('channels', { name: 'Hook', type: 'webhook', url: 'http://127.0.0.1:1/' });
    const client = await ddpClient(root, admin.token);
    assert.ok(await isStirredBy(services.store, () => client.call('channels.update', { _id, name: 'New' })));
    const post = () => stranger.request('/status/nowhere/subscribe', { method: 'POST' });
    assert.ok(await isStirredBy(services.store, () => post().then(() => stranger.request('/healthz'))));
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
