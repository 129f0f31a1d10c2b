import assert from 'node:assert/strict';
import { endpoints } from '../../imports/features';
import { app } from '../support/app';
import { ddpClient, errorOf } from '../support/ddp';
import { cleanUpAfterEach } from '../support/servers';

const TARGET = 'http://127.0.0.1:1/';

describe('the REST mirror', () => {
  cleanUpAfterEach();

  async function post(name, body, headers = {}) {
    return (await app()).admin.request(`/methods/${name}`, { method: 'POST', body, headers });
  }

  it('takes an argument bare, in an array of one, or left out', async () => {
    const { create } = await app();
    const _id = await create('monitors', { url: TARGET });
    for (const argument of [{ _id }, [{ _id }]])
      assert.equal((await post('monitors.get', JSON.stringify(argument))).body._id, _id);
    for (const body of [undefined, '', '[]', 'null', '{}', '\ufeff{}'])
      assert.equal((await post('monitors.tags', body)).status, 200, body);
  });

  it('reads JSON that curl labels as a form', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    assert.equal((await post('monitors.names', '{"search":"a=b"}', headers)).status, 200);
  });

  for (const [body, reason] of [
    ['{', 'The body is not valid JSON'],
    ['[{}, {}]', 'A method takes one argument'],
    ['"text"', 'Must be an object'],
    ['[[]]', 'Must be an object'],
    [`{"a":${'['.repeat(20)}${']'.repeat(20)}}`, 'Nested more than 16 levels deep'],
  ]) {
    it(`answers the body ${body.slice(0, 12)} with 400`, async () => {
      const reply = await post('monitors.create', body);
      assert.deepEqual([reply.status, reply.body.error, reply.body.reason], [400, 'invalid', reason]);
    });
  }

  it('takes no query operator for an id', async () => {
    const { body } = await post('monitors.remove', '{"_id":{"$ne":""}}');
    assert.deepEqual(body.details, { _id: 'Must be text' });
  });

  it('gives a message for each field, the same as DDP does', async () => {
    const { root, admin } = await app();
    const wrong = { url: 'shop.test', retries: -1, intervall: 5000 };
    const { status, body } = await admin.attempt('monitors.create', wrong);
    assert.equal(status, 400);
    assert.deepEqual(body.details, {
      url: 'Must start with http:// or https://',
      retries: 'Must be at least 0',
      intervall: 'Unknown key “intervall”. Did you mean “interval”?',
    });
    const client = await ddpClient(root, admin.token);
    const { error, reason, details } = await errorOf(client.call('monitors.create', wrong));
    assert.deepEqual({ error, reason, details }, body);
  });

  it('answers 404 for what does not exist, and suggests a name only after sign-in', async () => {
    const { admin, stranger } = await app();
    const missing = await admin.attempt('monitors.remove', { _id: 'none' });
    assert.equal(missing.status, 404);
    assert.deepEqual(missing.body, { error: 'not-found', reason: 'There is no such monitor', details: {} });
    assert.match((await admin.attempt('monitor.create')).body.reason, /Did you mean “monitors.create”\?/);
    assert.equal(
      (await stranger.attempt('monitor.create')).body.reason,
      'There is no method “monitor.create”.',
    );
  });

  it('answers a wrong verb, kind or escape with a JSON error', async () => {
    const { admin } = await app();
    for (const [method, path] of [
      ['GET', '/methods/monitors.tags'],
      ['GET', '/users/login'],
      ['GET', '/publications/monitors.tags'],
      ['GET', '/publications/constructor'],
      ['POST', '/methods/status.list'],
      ['POST', '/methods/%E0'],
    ]) {
      const { status, body } = await admin.request(path, { method });
      assert.deepEqual([path, status, body?.error], [path, 404, 'not-found']);
    }
  });

  it('refuses an argument of over 1 MB, as DDP does', async () => {
    const { root, admin } = await app();
    const huge = { url: TARGET, body: 'x'.repeat(1_100_000) };
    const { status, body } = await admin.attempt('monitors.create', huge);
    assert.deepEqual([status, body.error], [413, 'too-large']);
    const client = await ddpClient(root, admin.token);
    assert.equal((await errorOf(client.call('monitors.create', huge))).error, 'too-large');
  });

  it("shares each user's rate limit with DDP, and spares other users", async () => {
    const { root, admin, newUser } = await app();
    const user = await newUser('admin');
    const client = await ddpClient(root, user.token);
    const { perMinute } = endpoints.get('channels.test');
    for (let call = 0; call < perMinute; call++)
      assert.equal((await errorOf(client.call('channels.test', {}))).error, 'invalid');
    const { status, body } = await user.attempt('channels.test', {});
    assert.deepEqual([status, body.error], [429, 'too-many-requests']);
    assert.match(body.reason, /^channels.test takes 120 calls a minute. Try again in \d+ s.$/);
    assert.equal((await errorOf(client.call('channels.test', {}))).error, 'too-many-requests');
    assert.equal((await admin.attempt('channels.test', {})).status, 400);
  });

  it('lists its routes in api-routes', async () => {
    const routes = await (await app()).viewer.read('api-routes');
    for (const [name, { kind }] of endpoints) {
      const path = `/${kind}s/${name}`;
      assert.deepEqual(
        routes.find((route) => route.path === path),
        { _id: path, path, methods: [kind === 'method' ? 'POST' : 'GET'] },
      );
    }
    assert.ok(routes.some(({ path }) => path === '/users/login'));
  });

  it('writes dates in ISO 8601, and lets nothing be cached', async () => {
    const { body, headers } = await (await app()).viewer.request('/publications/system.health');
    const [{ now }] = body['system.health'];
    assert.equal(new Date(now).toISOString(), now);
    assert.equal(headers.get('cache-control'), 'no-store');
  });
});
