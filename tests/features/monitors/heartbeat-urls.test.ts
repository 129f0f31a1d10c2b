import assert from 'node:assert/strict';
import { app, uniqueName } from '../../support/app';
import { cleanUpAfterEach } from '../../support/servers';
import { until } from '../../support/wait';

describe('a heartbeat monitor', () => {
  cleanUpAfterEach();

  async function newJob(fields = {}) {
    const { admin, stranger, create } = await app();
    const token = uniqueName('token');
    const _id = await create('monitors', {
      type: 'heartbeat',
      name: 'Backup',
      period: '1h',
      token,
      ...fields,
    });
    const call = (path, init?) => stranger.request(path.replace('TOKEN', token), init);
    async function expect(state, reason) {
      return until(async () => {
        const row = await admin.status(_id);
        assert.equal(row.state, state);
        assert.match(row.reason, reason);
        return row;
      });
    }
    return { _id, admin, call, expect };
  }

  it("answers Healthchecks' URLs", async () => {
    const { call, expect } = await newJob();
    await expect('unknown', /Not checked yet/);
    assert.equal((await call('/ping/TOKEN', { method: 'HEAD' })).status, 200);
    await expect('up', /^Heartbeat received$/);
    assert.equal(
      (await call('/ping/TOKEN/fail', { method: 'POST', body: `Disk full ${'x'.repeat(2e6)}` })).text,
      'OK',
    );
    await expect('down', /^The job reported a failure: .Disk full/);
    await call('/ping/TOKEN/3');
    await call('/ping/TOKEN/log', { method: 'POST', body: 'Cleaning up' });
    await expect('down', /^The job exited with code 3$/);
    await call('/ping/TOKEN/start?rid=7');
    await call('/ping/TOKEN/0?rid=7');
    await expect('up', /^Finished in /);
  });

  it("answers Uptime Kuma's URLs", async () => {
    const { call, expect } = await newJob();
    assert.deepEqual((await call('/api/push/TOKEN?status=down&msg=No+space&ping=')).body, { ok: true });
    await expect('down', /No space/);
    await call('/api/push/TOKEN?msg=OK&ping=12.5', { method: 'PUT' });
    assert.equal((await expect('up', /OK/)).latest.duration, 12.5);
  });

  it('refuses what it does not know', async () => {
    const { call } = await newJob();
    const paths = ['/ping/unknown-token', '/ping/TOKEN/stop', '/ping/TOKEN/256', '/api/push/unknown-token'];
    const replies = await Promise.all(paths.map((path) => call(path)));
    assert.deepEqual(
      replies.map(({ status }) => status),
      [404, 404, 400, 404],
    );
    assert.equal(replies[3].body.ok, false);
  });

  it('tells a job that nobody watches it once it is archived', async () => {
    const { _id, call } = await newJob();
    const { monitors } = (await app()).services.store;
    await monitors.updateOne({ _id }, { $set: { shelf: 'archived' } });
    assert.equal((await call('/ping/TOKEN')).status, 404);
  });

  it('goes down when its job stays silent, and again after a pause', async () => {
    const { _id, admin, expect } = await newJob({ period: '1s', grace: 0 });
    await expect('down', /^No heartbeat for 1 s/);
    await admin.call('monitors.pause', { _id });
    await admin.call('monitors.resume', { _id });
    await expect('down', /^No heartbeat for 1 s/);
  });
});
