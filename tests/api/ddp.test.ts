import assert from 'node:assert/strict';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { endpoints } from '../../imports/features';
import { app, uniqueName } from '../support/app';
import { ddpClient, errorOf } from '../support/ddp';
import { afterTest, cleanUpAfterEach, httpServer } from '../support/servers';
import { until } from '../support/wait';

/** Counts the loads of `status.list` by their search text. A load waits for `held`, if that is set. */
function watchLoads() {
  const endpoint = endpoints.get('status.list');
  const { load } = endpoint;
  const searches = [];
  const watch = { held: undefined, count: (search) => searches.filter((each) => each === search).length };
  endpoint.load = async (argument, context) => {
    searches.push(argument.search);
    await watch.held;
    return load(argument, context);
  };
  afterTest(() => (endpoint.load = load));
  return watch;
}

/** Lets another subscription be polled twice, and shows that the one for `search` was not. */
async function assertNotPolled(watch, search) {
  const { root, viewer } = await app();
  const control = uniqueName();
  await (await ddpClient(root, viewer.token)).open('status.list', { search: control });
  const before = watch.count(search);
  await until(() => watch.count(control) >= 3);
  assert.equal(watch.count(search), before);
}

describe('a stock DDP client', () => {
  cleanUpAfterEach();

  it('tells apart two arguments of one publication by a prefix to their ids', async () => {
    const { root, admin, create } = await app();
    const [group, job] = [uniqueName(), { type: 'heartbeat', period: '1h' }];
    const ids = [
      await create('monitors', { ...job, name: 'A', group }),
      await create('monitors', { ...job, name: 'B', group }),
    ];
    const client = await ddpClient(root, admin.token);
    await client.open('status.list', { group, idPrefix: 'all:' });
    const first = await client.open('status.list', { group, limit: 1, idPrefix: 'first:' });
    const seen = () => client.documents('status.list').map(({ id }) => id);
    assert.deepEqual(seen(), [`all:${ids[0]}`, `all:${ids[1]}`, `first:${ids[0]}`]);
    first.stop();
    await until(() => seen().length === 2);
    assert.deepEqual(seen(), [`all:${ids[0]}`, `all:${ids[1]}`]);
  });

  it('signs in, subscribes, calls, sees changes, and loses its data at logout', async () => {
    const { root, admin } = await app();
    let status = 200;
    const target = await httpServer((_request, response) => response.writeHead(status).end());
    const name = uniqueName();
    const client = await ddpClient(root);
    const { id } = await client.signIn(admin);
    await client.open('status.list', { search: name });
    const rows = () => client.documents('status.list');
    await until(() => client.documents('users').length > 0);
    assert.deepEqual(client.documents('users'), [{ id, username: admin.username }]);

    const { _id } = await client.call('monitors.create', {
      name,
      url: target.url,
      interval: '1s',
      retries: 0,
    });
    afterTest(() => admin.call('monitors.remove', { _id }));
    assert.equal(rows()[0]?.id, _id, 'the change comes before the result');
    await until(() => rows()[0].state === 'up');
    assert.ok(rows()[0].since instanceof Date);
    status = 500;
    await until(() => rows()[0].state === 'down');

    await client.call('logout');
    await until(() => rows().length + client.documents('users').length === 0);
    assert.equal((await errorOf(client.call('monitors.tags'))).error, 'unauthorized');
  });

  it('keeps a document while any subscription supplies it, and sees a field cleared', async () => {
    const { root, admin, create } = await app();
    const [name, tag] = [uniqueName(), uniqueName()];
    const _id = await create('monitors', { name, tags: [tag], url: 'http://127.0.0.1:1/' });
    const client = await ddpClient(root, admin.token);
    const first = await client.open('status.list', { search: name });
    await client.open('status.list', { tag });
    first.stop();
    await client.call('monitors.update', { _id, type: 'heartbeat', period: '1h' });
    const [row] = client.documents('status.list');
    assert.deepEqual([row.type, 'interval' in row], ['heartbeat', false]);
    await client.call('monitors.remove', { _id });
    assert.deepEqual(client.documents('status.list'), []);
  });

  it('sees its own user, whoever else is subscribed', async () => {
    const { root, admin, viewer } = await app();
    for (const { token, username } of [admin, viewer]) {
      const client = await ddpClient(root, token);
      await client.open('users.me');
      assert.equal(client.documents('users.me')[0].username, username);
    }
  });

  it('can hold 100 subscriptions, and keeps them all through a change of user', async () => {
    const { root, viewer, operator } = await app();
    const client = await ddpClient(root, viewer.token);
    const open = [await client.open('users.me')];
    while (open.length < 100)
      open.push(await client.open('status.one', { monitorId: `none-${open.length}` }));
    assert.equal((await errorOf(client.open('system.health'))).error, 'too-many-requests');
    await client.call('login', { resume: operator.token });
    await until(() => client.documents('users.me')[0]?.role === 'operator');
    assert.equal(open.filter((subscription) => subscription.isStopped()).length, 0);
  });

  it('is answered while a test of a hanging target is under way', async () => {
    const { root, admin } = await app();
    const waiting = [];
    const target = await httpServer((_request, response) => waiting.push(response));
    const client = await ddpClient(root, admin.token);
    const testing = client.call('monitors.test', { url: target.url, timeout: '1m' });
    await until(() => waiting.length > 0);
    await client.call('monitors.tags');
    waiting[0].end();
    assert.equal((await testing).state, 'up');
  });

  for (const [how, leave] of Object.entries({
    'is stopped': (_client, subscription) => void subscription.stop(),
    'loses its connection': (client) => client.disconnect(),
  })) {
    it(`leaves no poll running if a subscription ${how} before it is ready`, async () => {
      const { root, viewer } = await app();
      const [watch, search] = [watchLoads(), uniqueName()];
      let release;
      watch.held = new Promise((resolve) => (release = resolve));
      const client = await ddpClient(root, viewer.token);
      const subscription = client.subscribe('status.list', { search });
      await until(() => watch.count(search) > 0);
      await leave(client, subscription);
      release();
      await assertNotPolled(watch, search);
    });
  }
});

describe('a DDP connection', () => {
  cleanUpAfterEach();

  it('outlives messages that make no sense', async () => {
    const { root } = await app();
    const socket = new WebSocket(`${root.replace(/^http/, 'ws')}/websocket`);
    afterTest(() => socket.terminate());
    const received = [];
    socket.on('message', (data) => received.push(JSON.parse(String(data))));
    await once(socket, 'open');
    socket.send('{"msg":"connect","version":"1","support":["1"]}');
    const nonsense = [
      '{',
      'null',
      '7',
      '{"msg":"what"}',
      '{"msg":"method","id":1}',
      '{"msg":"sub","id":"a"}',
    ];
    for (const text of nonsense) socket.send(text);
    socket.send('{"msg":"method","id":"last","method":"none","params":[]}');
    const result = await until(() => received.find(({ msg }) => msg === 'result'));
    assert.equal(result.error.error, 404);
    assert.equal(received.filter(({ msg }) => msg === 'error').length, nonsense.length);
  });
});
