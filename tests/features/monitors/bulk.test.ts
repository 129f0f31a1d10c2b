import assert from 'node:assert/strict';
import * as bulk from '../../../imports/features/monitors/bulk';
import { findMonitor } from '../../../imports/features/monitors/kind';
import { writeMonitors } from '../../../imports/features/monitors/repository';
import { syncManaged } from '../../../imports/features/monitors/settings-file';
import { parseMonitor } from '../../../imports/probes/monitors';
import { app, uniqueName } from '../../support/app';
import { changeState, createMonitor } from '../../support/monitors';
import { cleanUpAfterEach } from '../../support/servers';
import { privateStore } from '../../support/store';

const JOB = { type: 'heartbeat', period: '1h' };

describe('a change to many monitors', () => {
  cleanUpAfterEach();

  it('tags, groups, re-routes, pauses and deletes them, and names those that it could not', async () => {
    const { admin, operator, create } = await app();
    const group = uniqueName();
    const ids = [
      await create('monitors', { ...JOB, name: 'A', tags: ['old', 'kept'] }),
      await create('monitors', { ...JOB, name: 'B' }),
    ];
    const channels = [await create('channels', { name: 'Hook', type: 'webhook', url: 'http://127.0.0.99' })];
    const result = await admin.call('bulk.edit', {
      ids: [ids[0], 'gone', ids[1]],
      addTags: ['new'],
      removeTags: ['old'],
      group,
      channels,
    });
    assert.deepEqual(result, {
      done: 2,
      refused: [{ _id: 'gone', name: 'gone', reason: 'There is no such monitor' }],
    });
    assert.deepEqual(
      (await admin.read('status.list', { group })).map(({ tags }) => tags),
      [['kept', 'new'], ['new']],
    );
    assert.deepEqual((await admin.call('monitors.get', { _id: ids[1] })).config.channels, channels);
    assert.deepEqual(
      (await admin.call('status.groups')).find(({ _id }) => _id === group),
      { _id: group, monitors: 2, down: 0 },
    );
    await operator.call('bulk.pause', { ids });
    assert.deepEqual((await admin.call('status.ids', { group, state: 'paused' })).sort(), [...ids].sort());
    assert.equal((await admin.read('audit.list', { subjectId: ids[1] }))[0].action, 'monitors.pause');
    await admin.call('bulk.remove', { ids });
    assert.deepEqual(await admin.call('status.ids', { group }), []);
  });
});

describe('a batch of monitors', () => {
  let services, database, store, entries, writes, beforeWrite;
  before(async () => {
    ({ store } = database = await privateStore());
    services = { ...(await app()).services, store };
  });
  after(() => database.release());
  beforeEach(async () => {
    await database.clear();
    [entries, writes, beforeWrite] = [[], 0, undefined];
  });

  function add(ids, fields = {}) {
    const config = (name) => parseMonitor({ ...JOB, name, ...fields });
    return Promise.all(ids.map((_id) => createMonitor(store, config(_id), _id)));
  }

  /** Counts the writes of monitors, and lets `beforeWrite` come between the read and the first of them. */
  function run(name, argument) {
    const monitors = Object.create(store.monitors);
    for (const verb of ['bulkWrite', 'updateOne', 'updateMany']) {
      monitors[verb] = async (...parameters) => {
        if (writes++ === 0) await beforeWrite?.();
        return store.monitors[verb](...parameters);
      };
    }
    const audit = { insertMany: async (more) => entries.push(...more) };
    const context = {
      ...services,
      store: { ...store, monitors, audit },
      user: { username: 'ann' },
      address: '::1',
    };
    return bulk[name].run(bulk[name].schema.parse(argument), context);
  }

  const reasonsOf = ({ refused }) => Object.fromEntries(refused.map(({ _id, reason }) => [_id, reason]));

  it('is written at once, and audited monitor by monitor', async () => {
    const ids = Array.from({ length: 50 }, (_, index) => `job-${index}`);
    await add(ids);
    for (const [name, argument] of [['pause'], ['resume'], ['edit', { addTags: ['new'] }], ['remove']])
      assert.deepEqual(await run(name, { ids: [...ids, ids[0]], ...argument }), { done: 50, refused: [] });
    assert.equal(writes, 4, 'one each');
    assert.equal(await store.monitors.countDocuments({ shelf: 'removed', 'config.tags': 'new' }), 50);
    const own = entries.filter(({ subject }) => subject._id === 'job-7');
    assert.deepEqual(
      own
        .map(({ action, changes }) => [action, changes.find(({ field }) => /paused|tags/.test(field))])
        .slice(0, 3),
      [
        ['monitors.pause', { field: 'paused', from: 'false', to: 'true' }],
        ['monitors.resume', { field: 'paused', from: 'true', to: 'false' }],
        ['monitors.update', { field: 'tags', from: undefined, to: '["new"]' }],
      ],
    );
    assert.deepEqual([entries.length, own[3].action, own[3].by], [200, 'monitors.remove', 'ann']);
  });

  it('keeps an edit that someone made meanwhile, and refuses only that monitor', async () => {
    await add(['a', 'b']);
    const stored = await findMonitor(store, 'a');
    beforeWrite = () =>
      writeMonitors([{ _id: 'a', stored, wanted: { ...stored.config, name: 'Renamed' } }], { store });
    const result = await run('edit', { ids: ['a', 'b'], group: 'Jobs' });
    assert.match(reasonsOf(result).a, /Someone else has changed/);
    const [a, b] = [await findMonitor(store, 'a'), await findMonitor(store, 'b')];
    assert.deepEqual([a.config.name, a.config.group, b.config.group], ['Renamed', undefined, 'Jobs']);
    assert.deepEqual([result.done, ...entries.map(({ subject }) => subject._id)], [1, 'b']);
  });

  it('pauses a monitor whose state changed meanwhile, after that change, and the others only once', async () => {
    await add(['a', 'b']);
    beforeWrite = () =>
      changeState(store, 'a', { state: 'down', code: 'late', reason: 'Late' }, { shelf: 'active' });
    assert.equal((await run('pause', { ids: ['a', 'b'] })).done, 2);
    const historyOf = async (_id) =>
      (await store.monitors.findOne({ _id })).pending.map(({ sequence, state }) => `${sequence} ${state}`);
    assert.deepEqual([await historyOf('a'), await historyOf('b')], [['1 down', '2 paused'], ['1 paused']]);
  });

  it('refuses what would be refused for one monitor', async () => {
    await add(['parent', 'free']);
    await add(['full'], { tags: Array.from({ length: 50 }, (_, index) => `tag-${index}`) });
    const managed = ['managed', parseMonitor({ ...JOB, name: 'Managed', dependsOn: ['parent'] })];
    await syncManaged(services, new Map([managed, ['archived', parseMonitor({ ...JOB, name: 'Archived' })]]));
    await syncManaged(services, new Map([managed]));
    const ids = ['parent', 'free', 'full', 'managed', 'archived'];
    const refusedBy = async (name, argument) => Object.keys(reasonsOf(await run(name, { ids, ...argument })));
    assert.deepEqual(await refusedBy('resume'), ['archived']);
    assert.deepEqual(await refusedBy('edit', { addTags: ['more'] }), ['full', 'managed', 'archived']);
    assert.match(reasonsOf(await run('edit', { ids, channels: ['none'] })).free, /There is no channel/);
    assert.deepEqual(await refusedBy('edit', { escalation: 'none' }), ids);
    assert.deepEqual(await refusedBy('remove'), ['parent', 'managed']);
  });
});
