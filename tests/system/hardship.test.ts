import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { MongoClient } from 'mongodb';
import { setTimeout as sleep } from 'node:timers/promises';
import { needLinux, needProgram } from '../support/machine';
import { cleanUpAfterEach, httpServer } from '../support/servers';
import { until } from '../support/wait';
import { startPerseid } from './perseid';
import { startDatabase } from './databases';

describe('a Perseid process in trouble', function () {
  this.timeout(300_000);
  cleanUpAfterEach();
  let perseid;
  let database;
  before(async () => {
    database = await startDatabase();
    perseid = await startPerseid({ settings: {}, environment: { MONGO_URL: database.url } });
  });
  after(async () => {
    await perseid?.stop();
    await database?.stop();
  });

  const create = async (domain, fields) => (await perseid.admin.call(`${domain}.create`, fields))._id;
  const untilStrip = (monitorId, pattern) =>
    until(async () => pattern.test((await perseid.admin.status(monitorId)).strip));

  async function assertNeverDown(monitorId) {
    assert.doesNotMatch((await perseid.admin.status(monitorId)).strip, /d/);
    assert.deepEqual(await perseid.admin.read('incidents.list', { monitorId }), []);
    await perseid.admin.call('monitors.remove', { _id: monitorId });
  }

  it('calls nothing down for having been frozen itself', async () => {
    const { admin, pid } = perseid;
    const job = await create('monitors', {
      type: 'heartbeat',
      name: 'Job',
      period: '1s',
      grace: '3s',
      token: 'frozen-job',
    });
    await admin.request('/ping/frozen-job');
    let isFrozen = false;
    const target = await httpServer((_request, response) => {
      if (isFrozen) return response.end();
      isFrozen = process.kill(pid, 'SIGSTOP');
    });
    const site = await create('monitors', { url: target.url, interval: '1s', timeout: '3s', retries: 0 });
    let call;
    try {
      await until(() => isFrozen);
      call = admin.request('/ping/frozen-job');
      // The length of the freeze: beyond the check's timeout and the heartbeat's deadline.
      await sleep(4500);
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    await call;
    await admin.call('monitors.update', { _id: job, period: '1h' });
    await untilStrip(job, /^u.+/);
    await untilStrip(site, /^\?.*u/);
    await assertNeverDown(job);
    await assertNeverDown(site);
  });

  it('says unknown when it runs out of file descriptors', async function () {
    needLinux(this, 'prlimit');
    needProgram(this, 'prlimit');
    const prlimit = (...flags) =>
      spawnSync('prlimit', [`--pid=${perseid.pid}`, ...flags], { encoding: 'utf8' });
    const { status, stdout } = prlimit('--nofile', '--output=SOFT', '--noheadings');
    assert.equal(status, 0);
    const target = await httpServer();
    const site = await create('monitors', { url: target.url, interval: '1s', retries: 0 });
    await perseid.admin.untilState(site, 'up');
    const client = new MongoClient(database.url);
    assert.equal(prlimit('--nofile=3:').status, 0);
    try {
      // Perseid can take no request now, but its connections to the database are open already.
      const monitors = client.db().collection('monitors');
      const stored = await until(() => monitors.findOne({ _id: site, 'status.state': 'unknown' }));
      assert.match(stored.status.reason, /run out of file descriptors/);
    } finally {
      await client.close();
      prlimit(`--nofile=${stdout.trim()}:`);
    }
    await perseid.admin.untilState(site, 'up');
    await assertNeverDown(site);
  });

  it('delivers the down and the up alert in order, though the receiver refused and Perseid was killed', async () => {
    let [targetStatus, receiverStatus] = [500, 503];
    const accepted = [];
    const target = await httpServer((_request, response) => response.writeHead(targetStatus).end());
    const receiver = await httpServer(({ body }, response) => {
      if (receiverStatus === 200) accepted.push(JSON.parse(body).type);
      response.writeHead(receiverStatus).end();
    });
    const channels = [await create('channels', { name: 'Hook', type: 'webhook', url: receiver.url })];
    const monitorId = await create('monitors', { url: target.url, interval: '1s', retries: 0, channels });
    await until(() => receiver.requests.length > 0);
    targetStatus = 200;
    await perseid.admin.untilState(monitorId, 'up');

    await perseid.restart('SIGKILL', async () => (receiverStatus = 200));
    // An attempt that the kill cut short is repeated once its claim has run out.
    await until(() => accepted.length >= 2, 60_000);
    assert.deepEqual(accepted, ['monitor.down', 'monitor.up']);
    assert.equal(new Set(receiver.requests.map(({ headers }) => headers['webhook-id'])).size, 2);
    const incidents = await perseid.admin.read('incidents.list', { monitorId });
    assert.deepEqual(
      incidents.map(({ open }) => open),
      [false],
    );
    assert.ok((await perseid.admin.call('stats.summary', { monitorId })).unknownMs > 0);
  });
});
