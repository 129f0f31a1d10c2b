import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { app, uniqueName } from '../../support/app';
import { cleanUpAfterEach } from '../../support/servers';
import { fileWith, kumaFile, reasonsFor } from './files';
import { importedMonitors, runImport, upload } from './importing';
import { webMonitor } from './kuma-tables';

const leftOver = () =>
  fs.readdirSync(os.tmpdir()).filter((name) => name.startsWith(`perseid-import-${process.pid}-`));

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
    assert.equal(leftOver().length, 1);
    await admin.call('imports.cancel', { _id });
    const refused = await admin.attempt('imports.preview', { _id: await upload(fileWith('{"a": 1}')) });
    assert.deepEqual([refused.status, leftOver(), await importedMonitors()], [400, [], []]);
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
    await put(7, '127.0.0.1:1/');
    assert.equal((await admin.call('imports.preview', { _id })).monitors[0].url, 'http://127.0.0.1:1/');
    await admin.call('imports.cancel', { _id });
  });
});
