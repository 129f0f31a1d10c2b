import assert from 'node:assert/strict';
import { readChecks } from '../../imports/engine/recording/check-store';
import { endpoints } from '../../imports/features';
import { inTurn } from '../../imports/features/accounts/throttle';
import { selectMonitors } from '../../imports/features/monitors/select';
import { rowsOf } from '../../imports/importers/list/table';
import { app, uniqueName } from '../support/app';
import { ddpClient, errorOf } from '../support/ddp';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { until } from '../support/wait';

/** A promise that is kept when the test says so, or ends. */
function hold() {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  afterTest(release);
  return { held, release };
}

describe('the sum of many requests', () => {
  cleanUpAfterEach();

  it('has only a few long reads under way, and leaves room for other users and calls', async () => {
    const { root, viewer, newUser } = await app();
    const endpoint = endpoints.get('stats.summary');
    const [{ run }, { held, release }] = [endpoint, hold()];
    let started = 0;
    afterTest(() => (endpoint.run = run));
    endpoint.run = () => {
      started++;
      return held;
    };
    const client = await ddpClient(root, (await newUser('viewer')).token);
    const calls = Array.from({ length: 204 }, () =>
      client.call('stats.summary', { monitorId: 'any' }).catch((error) => error),
    );
    assert.match((await Promise.race(calls)).reason, /^200 long reads are waiting/);
    await viewer.call('monitors.tags');
    await client.call('monitors.forms');
    assert.equal(started, 3);
    release();
    await Promise.all(calls);
    assert.equal(started, 203);
  });

  it('checks one password at a time by every way in, while a token still signs in', async () => {
    const { root, newUser, stranger } = await app();
    const user = await newUser('viewer');
    const { username, password, token } = user;
    const { held, release } = hold();
    const waiting = ['another address', ...Array(100).fill('127.0.0.1')].map((address) =>
      inTurn(address, () => held),
    );
    const replies = [
      await stranger.request('/users/login', {
        method: 'POST',
        body: JSON.stringify({ username, password }),
      }),
      await stranger.attempt('account.signIn', { username, password }),
      await user.attempt('account.offerTwoFactor', { password }),
    ];
    const overDdp = await errorOf((await ddpClient(root)).signIn({ username, password }));
    for (const { reason } of [...replies.map(({ body }) => body), overDdp])
      assert.match(reason, /^100 sign-ins are waiting/);
    await ddpClient(root, token);
    release();
    await Promise.all(waiting);
    await (await ddpClient(root)).signIn({ username, password });
  });

  it("polls at most 500 different subscriptions for one user's connections", async () => {
    const { root, newUser } = await app();
    const { token } = await newUser('viewer');
    const clients = await Promise.all(Array.from({ length: 6 }, () => ddpClient(root, token)));
    const endpoint = endpoints.get('status.one');
    const { load } = endpoint;
    afterTest(() => (endpoint.load = load));
    endpoint.load = async () => [];
    const [last, ...full] = clients;
    const [[first]] = await Promise.all(
      full.map((client, place) =>
        Promise.all(
          Array.from({ length: 100 }, (_, index) =>
            client.open('status.one', { monitorId: `${place}-${index}` }),
          ),
        ),
      ),
    );
    const openAnother = () => last.open('status.one', { monitorId: uniqueName() });
    assert.match((await errorOf(openAnother())).reason, /500 different subscriptions/);
    await last.open('status.one', { monitorId: '1-1' });
    first.stop();
    await until(() => openAnother().catch(() => false));
  });

  it('limits the visits to a link that acknowledges, and still takes its form', async () => {
    const { services, operator } = await app();
    const { _id } = await operator.call('incidents.create', { title: 'By hand' });
    afterTest(() => operator.attempt('incidents.resolve', { _id }));
    const statusOf = async (method) =>
      (await fetch(services.links.acknowledge(_id, 'any'), { method })).status;
    const statuses = await Promise.all(Array.from({ length: 121 }, () => statusOf('HEAD')));
    assert.deepEqual(statuses.sort(), [...Array(120).fill(200), 429]);
    assert.equal(await statusOf('POST'), 200);
  });
});

describe('one request', () => {
  async function turnsDuring(work) {
    let [turns, next] = [0, undefined];
    const turn = () => (next = setImmediate(() => turn(turns++)));
    turn();
    await work().finally(() => clearImmediate(next));
    return turns;
  }

  it('lets the event loop turn while a long table is parsed', async () => {
    const text = `name,url\n${'Café,https://shop.test/\n'.repeat(10_000)}`;
    let rows;
    assert.ok((await turnsDuring(async () => (rows = await rowsOf(text, 'list.csv')))) > 10);
    assert.equal(rows.filter(({ cells }) => cells[0] === 'Café').length, 10_000);
  });

  it('lets it turn while one batch of checks is worked through', async () => {
    const bucket = { _id: { monitorId: 'a', start: new Date(0) }, lines: ['[0,0,1,[]]'] };
    const store = {
      newChecks: { find: () => ({ toArray: async () => [] }) },
      checks: { find: () => [bucket, bucket] },
    };
    async function readSlowly() {
      const checks = readChecks(store, 'a');
      while (!(await checks.next()).done) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
    assert.ok((await turnsDuring(readSlowly)) > 0);
  });

  it('selects by a tag that it repeats as cheaply as by one', async () => {
    // Listed for each repeat, these would be more than an array can hold.
    const all = Array.from({ length: 20_000 }, (_, index) => ({ _id: `${index}`, tags: ['shop'] }));
    const store = { monitors: { find: () => ({ map: () => ({ toArray: async () => all }) }) } };
    const selected = await selectMonitors(store, { names: [], groups: [], tags: Array(10_000).fill('shop') });
    assert.equal(selected.length, all.length);
  });
});
