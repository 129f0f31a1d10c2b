import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { Lock } from '../../../imports/db/lock';
import { IDLE_MS, SILENCE_MS, sweepImports } from '../../../imports/features/imports/uploads';
import { app, uniqueName } from '../../support/app';
import { afterTest, cleanUpAfterEach } from '../../support/servers';
import { until } from '../../support/wait';
import { collection } from '../attachments/stored';
import { fileWith, kumaFile, reasonsFor } from './files';
import { importedMonitors, removeImported, runImport, upload } from './importing';
import { webMonitor } from './kuma-tables';

const leftOver = () =>
  fs.readdirSync(os.tmpdir()).filter((name) => name.startsWith(`perseid-import-${process.pid}-`));

async function chunksOf(importId) {
  const ids = await collection('importParts').distinct('_id', { importId });
  return (await collection('imports.chunks').find().toArray()).filter(({ files_id }) =>
    ids.includes(String(files_id)),
  );
}

describe('an import', () => {
  cleanUpAfterEach();

  it('adds each monitor once, even two of one name, and is audited', async () => {
    const { services } = await app();
    const name = uniqueName();
    const file = fileWith('name,url\nShop,http://127.0.0.1:1/a\nShop,http://127.0.0.1:1/b\n', name);
    await Promise.all([runImport(file), runImport(file)]);
    const monitors = await importedMonitors();
    assert.deepEqual(
      monitors.map(({ config, status }) => [config.name, status.state]),
      [
        ['Shop', 'paused'],
        ['Shop', 'paused'],
      ],
    );
    const entries = await services.store.audit
      .find({ action: 'imports.run', 'subject.name': name })
      .toArray();
    assert.deepEqual(entries.map(({ changes }) => changes[1].to).sort(), ['2 monitors', 'nothing']);
    assert.deepEqual(leftOver(), []);
  });

  it('keeps what was edited since, and says so', async () => {
    const { admin } = await app();
    const file = kumaFile({ monitor: [webMonitor(1)] });
    await runImport(file);
    const [{ _id }] = await importedMonitors();
    await admin.call('monitors.update', { _id, keyword: 'mine' });
    assert.match(reasonsFor(await runImport(file), 'Site 1'), /differs in: keyword$/);
    assert.deepEqual(
      (await importedMonitors()).map(({ config }) => config.keyword),
      ['mine'],
    );
  });

  it('keeps two instances of Kuma apart, and names what they cannot both have', async () => {
    const [slug, token] = [uniqueName(), uniqueName()];
    const instance = (created_date, pageSlug) =>
      kumaFile({
        monitor: [
          webMonitor(1, { created_date }),
          { id: 2, name: 'Job', type: 'push', push_token: token, created_date },
        ],
        status_page: [{ id: 1, slug: pageSlug, title: 'Page', created_date }],
        group: [{ id: 1, name: 'Web', status_page_id: 1 }],
        monitor_group: [{ monitor_id: 1, group_id: 1 }],
      });
    await runImport(instance('2020-01-01 00:00:00', slug));
    const second = await runImport(instance('2021-01-01 00:00:00', `${slug}-2`));
    assert.match(reasonsFor(second, 'Job'), /Another monitor has its token/);
    assert.match(reasonsFor(second, 'Site 1'), /badge number 1/);
    assert.match(reasonsFor(await runImport(instance('2022-01-01 00:00:00', slug)), 'Page'), /has the slug/);
    assert.equal((await importedMonitors()).length, 4);
  });

  it('writes nothing for a preview, and removes files that are cancelled or refused', async () => {
    const { admin } = await app();
    const _id = await upload(fileWith('http://127.0.0.1:1/'));
    assert.equal((await admin.call('imports.preview', { _id })).monitors.length, 1);
    assert.deepEqual(
      [leftOver(), await chunksOf(_id)].map((each) => each.length),
      [0, 1],
    );
    assert.doesNotMatch(String((await chunksOf(_id))[0].data), /127\.0\.0\.1/);
    const chunks = await collection('imports.chunks').countDocuments();
    await admin.call('imports.cancel', { _id });
    const refused = await admin.attempt('imports.preview', { _id: await upload(fileWith('{"a": 1}')) });
    assert.deepEqual([refused.status, leftOver(), await importedMonitors()], [400, [], []]);
    assert.equal(await collection('imports.chunks').countDocuments(), chunks - 1);
  });

  it('runs once however often it is started, and then keeps only its result', async () => {
    const { admin, services } = await app();
    const _id = await upload(fileWith('http://127.0.0.1:1/'));
    afterTest(removeImported);
    const replies = await Promise.all(
      [1, 2, 3].map(() => admin.attempt('imports.run', { _id, paused: true })),
    );
    assert.deepEqual(replies.map(({ status }) => status).sort(), [200, 409, 409]);
    await until(async () => (await admin.call('imports.progress', { _id })).result.monitors.length === 1);
    assert.deepEqual(await services.store.importParts.distinct('file', { importId: _id }), [-1]);
  });

  it('stops when any server is asked to, and fails when its server is gone', async () => {
    const { admin, services } = await app();
    const [stopped, orphaned] = [await upload(fileWith('http://127.0.0.1:1/')), await upload(fileWith('x'))];
    const lock = await Lock.waitFor(services.store, 'importing', 10_000);
    await admin.call('imports.run', { _id: stopped, paused: true });
    await admin.call('imports.cancel', { _id: stopped });
    await lock.release();
    const silent = { 'progress.state': 'running', touchedAt: new Date(Date.now() - SILENCE_MS - 1) };
    await services.store.imports.updateOne({ _id: orphaned }, { $set: silent });
    const reasonOf = (_id) => until(async () => (await admin.call('imports.progress', { _id })).reason);
    assert.match(await reasonOf(stopped), /^The import was stopped/);
    assert.match(await reasonOf(orphaned), /^The server stopped during the import/);
    assert.deepEqual(await importedMonitors(), []);
  });

  it('drops the oldest of too many uploads, and all that lie idle', async () => {
    const { admin, services } = await app();
    const ids = [];
    for (let count = 0; count < 6; count++) ids.push(await upload(fileWith('http://127.0.0.1:1/')));
    const statuses = () =>
      Promise.all(ids.map(async (_id) => (await admin.attempt('imports.progress', { _id })).status));
    await sweepImports(services, Date.now());
    assert.deepEqual(await statuses(), [404, 200, 200, 200, 200, 200]);
    await sweepImports(services, Date.now() + IDLE_MS + 1);
    assert.deepEqual(new Set(await statuses()), new Set([404]));
    assert.equal(await collection('imports.chunks').countDocuments(), 0);
  });

  it('takes parts in order, up to the announced size, and only from the admin who started it', async () => {
    const { admin, newUser } = await app();
    const { _id } = await admin.call('imports.start', { files: [{ name: 'list', size: 19 }] });
    const put = async (offset, body, client = admin) =>
      (await client.request(`/api/imports/${_id}?offset=${offset}`, { method: 'PUT', body })).status;
    assert.deepEqual(
      [await put(7, '1'), await put(0, 'x'.repeat(20)), await put(0, 'h', await newUser('admin'))],
      [400, 413, 404],
    );
    assert.deepEqual([await put(0, 'http://'), await put(0, 'http://')], [200, 200]);
    assert.equal((await admin.attempt('imports.run', { _id, paused: true })).status, 409);
    await put(4, '://127.0.0.1:1/');
    assert.equal((await admin.call('imports.preview', { _id })).monitors[0].url, 'http://127.0.0.1:1/');
    await admin.call('imports.cancel', { _id });
  });
});
