// One sealed database goes from GridFS to a folder and on to S3.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { openObjects } from '../../imports/storage/open-objects';
import { archive, CHUNK, download, newIncident, picture, put } from '../features/attachments/files';
import { perseid as runCommand } from '../support/cli';
import { startS3 } from '../support/s3';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { until } from '../support/wait';
import { documentsIn, newFile } from './backup/support';
import { startDatabase } from './databases';
import { startPerseid } from './perseid';
import { temporaryFolder } from './processes';

describe('The stores of attachments', function () {
  this.timeout(240_000);
  const SECRETS_KEY = randomBytes(32).toString('base64');
  const folder = { type: 'folder', path: temporaryFolder() };
  const files = new Map();
  let database, s3, bucket, perseid;
  cleanUpAfterEach();

  const start = (store, MONGO_URL = database.url) =>
    startPerseid({ settings: { attachments: { store } }, environment: { MONGO_URL, SECRETS_KEY } });
  const command = (words, environment = {}) =>
    runCommand(words, { environment: { MONGO_URL: database.url, SECRETS_KEY, ...environment } });
  const namesIn = async (config) => (await openObjects(config)).list('attachments');
  async function assertServesAll({ admin, root }) {
    for (const [_id, bytes] of files)
      assert.ok((await download(admin, `${root}/api/attachments/${_id}`)).bytes.equals(bytes), _id);
  }

  before(async function () {
    [database, s3] = await Promise.all([startDatabase(), startS3(this)]);
    bucket = s3.config();
    for (const store of [{ type: 'gridfs' }, folder, bucket]) {
      await perseid?.stop();
      perseid = await start(store);
      const incident = await newIncident(perseid.admin);
      for (const bytes of [archive(2 * CHUNK + 1), await picture()])
        files.set((await incident.attach('file', bytes))._id, bytes);
    }
  });
  after(async () => {
    await perseid?.stop();
    await Promise.all([database?.stop(), s3?.stop()]);
  });

  it('serve every file, whichever the settings name now', async () => {
    await assertServesAll(perseid);
    assert.deepEqual([(await namesIn(folder)).length, (await namesIn(bucket)).length], [3, 3]);
  });

  it('let any server take the next part of an upload, and the next step of an import', async () => {
    const other = await start(bucket);
    afterTest(() => other.stop());
    const [first, second] = [perseid.admin, other.admin];
    const bytes = archive(CHUNK + 1);
    const uploadId = await (await newIncident(first)).start('logs.gz', bytes.length);
    await put(first, uploadId, 0, bytes.subarray(0, CHUNK));
    await put(second, uploadId, CHUNK, bytes.subarray(CHUNK));
    files.set(uploadId, bytes);
    await assertServesAll(other);

    const { _id } = await first.call('imports.start', { files: [{ name: 'list', size: 19 }] });
    await second.request(`/api/imports/${_id}`, { method: 'PUT', body: 'http://' });
    await first.request(`/api/imports/${_id}?offset=7`, { method: 'PUT', body: '127.0.0.1:1/' });
    assert.equal((await (await openObjects(bucket)).list('imports')).length, 2);
    assert.equal((await second.call('imports.preview', { _id })).monitors.length, 1);
    await first.call('imports.run', { _id, paused: true });
    const result = await until(async () => (await second.call('imports.progress', { _id })).result);
    assert.equal(result.monitors[0].url, 'http://127.0.0.1:1/');
  });

  it('all go into a backup, which restores without them', async () => {
    const file = newFile();
    await perseid.admin.call('imports.start', { files: [{ name: 'a-waiting-import', size: 1 }] });
    assert.match((await command(['backup', file], { SECRETS_KEY: '' })).stderr, /SECRETS_KEY is not set/);
    assert.equal((await command(['backup', file])).code, 0);
    const contents = Buffer.concat(await documentsIn(file));
    assert.ok(!contents.includes('a-waiting-import') && !contents.includes(bucket.secretAccessKey));

    const MONGO_URL = database.url.replace('/perseid', '/restored');
    assert.equal((await command(['restore', file], { MONGO_URL })).code, 0);
    const restored = await start({ type: 'gridfs' }, MONGO_URL);
    afterTest(() => restored.stop());
    await assertServesAll(restored);
    for (const _id of files.keys()) await restored.admin.call('attachments.remove', { _id });
    await assertServesAll(perseid);
  });

  it('warn a backup of a file that is missing, and fail it if all are', async () => {
    const inside = `${folder.path}/attachments`;
    const one = `${inside}/${[...files.keys()][2]}`;
    async function backUpWithout(path) {
      fs.renameSync(path, `${path}.away`);
      return command(['backup', newFile()]).finally(() => fs.renameSync(`${path}.away`, path));
    }
    const [warned, failed] = [await backUpWithout(one), await backUpWithout(inside)];
    assert.deepEqual([warned.code, failed.code], [0, 1]);
    assert.match(warned.stderr, /lacks content in its store/);
    assert.match(failed.stderr, /None of the attachments in the folder .* is there/);
  });

  it('are emptied into the current one by a command, while Perseid runs', async () => {
    const { json } = await command(['move-attachments', '--json']);
    assert.deepEqual([json.files, json.left, json.failed], [4, 0, []]);
    assert.deepEqual([await namesIn(folder), (await namesIn(bucket)).length], [[], 10]);
    await assertServesAll(perseid);
    assert.match((await command(['move-attachments'])).stdout, /^Every attachment is in s3:\/\/perseid/);
    const text = JSON.stringify(await perseid.admin.read('audit.list'));
    assert.ok(text.includes('attachments.move') && !text.includes(bucket.secretAccessKey));
  });
});
