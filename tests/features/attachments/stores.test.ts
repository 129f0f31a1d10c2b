import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fileOf } from '../../../imports/db/documents/attachments';
import { saveAttachment, sweepAttachments } from '../../../imports/features/attachments/store';
import { KEEP_PENDING_MS } from '../../../imports/storage/bucket';
import { moveAttachments } from '../../../imports/storage/move';
import { openObjects } from '../../../imports/storage/open-objects';
import { within } from '../../../imports/db/scope';
import { app } from '../../support/app';
import { temporaryFile } from '../../support/files';
import { startS3 } from '../../support/s3';
import { cleanUpAfterEach } from '../../support/servers';
import { archive, CHUNK, download, newIncident, picture, post, put } from './files';
import { collection, stored } from './stored';

const GRIDFS = { type: 'gridfs' };
const newFolder = () => ({ type: 'folder', path: temporaryFile('files') });
const namesIn = async (config, folder = 'attachments') => (await openObjects(config)).list(folder);

describe('Attachments outside GridFS', () => {
  let services, operator, incident;
  const choose = (config) => services.attachments.content.stores.choose(config);
  const bytesAt = async (url, headers) => (await download(operator, url, headers)).bytes;
  const sweep = () => sweepAttachments(services, Date.now() + KEEP_PENDING_MS + 1);
  /** Only this test's files, since other tests leave theirs. */
  function move(options) {
    const scope = { attachments: { field: 'meta.owner.id', oneOf: [incident.incidentId] } };
    return moveAttachments(within(services.store, scope).attachments, services.attachments.content, options);
  }

  beforeEach(async () => {
    ({ services, operator } = await app());
    incident = await newIncident(operator);
  });
  afterEach(async () => {
    await choose(GRIDFS);
    await services.attachments.collection.removeAsync({ 'meta.owner.id': incident.incidentId });
  });
  cleanUpAfterEach();

  function behavesAsStore(newStore) {
    it('holds each upload, report and thumbnail as one object, and none after its removal', async () => {
      const [config, before] = [newStore(), await stored()];
      await choose(config);
      const [bytes, image] = [archive(5 * CHUNK + 7), await picture()];
      const files = [
        await incident.attach('logs.gz', bytes),
        await incident.attach('graph.png', image),
        await saveAttachment(services, {
          owner: incident.owner,
          name: 'empty.csv',
          by: 'Perseid',
          content: Buffer.alloc(0),
        }),
      ];
      assert.ok((await bytesAt(files[0].url)).equals(bytes));
      assert.deepEqual(
        await bytesAt(files[0].url, { range: `bytes=${CHUNK - 2}-${CHUNK + 1}` }),
        bytes.subarray(CHUNK - 2, CHUNK + 2),
      );
      assert.equal(String((await bytesAt(`${files[1].url}?version=thumbnail`)).subarray(8, 12)), 'WEBP');
      assert.equal((await download(operator, files[2].url)).status, 200);
      assert.deepEqual(await stored(), { ...before, documents: before.documents + 3 });
      assert.equal((await namesIn(config)).length, 4);
      assert.deepEqual(await namesIn(config, `attachments/${files[0]._id}.chunks`), []);
      for (const { _id } of files) await services.attachments.collection.removeAsync(_id);
      assert.deepEqual([await namesIn(config), await stored()], [[], before]);
    });

    it('finishes an upload that began before the store changed, though its last part comes twice', async () => {
      const [config, bytes] = [newStore(), archive(2 * CHUNK + 1)];
      await choose(config);
      const _id = await incident.start('logs.gz', bytes.length);
      await put(operator, _id, 0, bytes.subarray(0, CHUNK));
      await choose(GRIDFS);
      await put(operator, _id, CHUNK, bytes.subarray(CHUNK, 2 * CHUNK));
      const replies = await Promise.all(
        [1, 2].map(() => put(operator, _id, 2 * CHUNK, bytes.subarray(2 * CHUNK))),
      );
      assert.ok((await bytesAt(replies.find(({ status }) => status === 200).body.url)).equals(bytes));
      assert.deepEqual(await namesIn(config), [_id]);
    });

    it('clears up after uploads that are cancelled or abandoned', async () => {
      const config = newStore();
      await choose(config);
      const ids = [await incident.start('a.gz', 2 * CHUNK), await incident.start('b.gz', 2 * CHUNK)];
      for (const _id of ids) await put(operator, _id, 0, archive(CHUNK));
      const chunks = () => Promise.all(ids.map((_id) => namesIn(config, `attachments/${_id}.chunks`)));
      await operator.request(`/api/uploads/${ids[0]}`, { method: 'DELETE' });
      assert.deepEqual(await chunks(), [[], ['0']]);
      await sweep();
      assert.deepEqual(await chunks(), [[], []]);
    });

    it('takes files from GridFS and gives them back, under the same links', async () => {
      const [config, before] = [newStore(), await stored()];
      const contents = [archive(3 * CHUNK), await picture(), Buffer.from('größe', 'utf16le')];
      const files = await Promise.all(contents.map((content) => incident.attach('file', content)));
      const urls = [...files.map(({ url }) => url), `${files[1].url}?version=thumbnail`];
      const served = () =>
        Promise.all(
          urls.map(async (url) => {
            const { bytes, header } = await download(operator, url);
            return [header('content-type'), bytes.toString('base64')];
          }),
        );
      const [first, listed] = [await served(), await incident.list()];
      const all = { files: 3, bytes: Buffer.concat(contents).length, failed: [] };
      await choose(config);
      assert.deepEqual([await move({ dryRun: true }), await namesIn(config)], [{ ...all, left: 3 }, []]);
      assert.deepEqual(await move(), { ...all, left: 0 });
      assert.deepEqual(await stored(), { ...before, documents: before.documents + 3 });
      await choose(GRIDFS);
      assert.deepEqual([await served(), await incident.list()], [first, listed]);
      assert.deepEqual([await move(), await namesIn(config)], [{ ...all, left: 0 }, []]);
      assert.deepEqual(await served(), first);
    });
  }

  describe('in S3', () => {
    let server;
    before(async function () {
      server = await startS3(this);
    });
    after(() => server?.stop());
    behavesAsStore(() => server.config());
  });

  describe('in a folder', () => {
    behavesAsStore(newFolder);

    /** A file in the folder's place makes every use of it fail. */
    function breakFolder({ path: folder }) {
      fs.renameSync(folder, `${folder}.away`);
      fs.writeFileSync(folder, '');
      return () => {
        fs.rmSync(folder);
        fs.renameSync(`${folder}.away`, folder);
      };
    }

    it('says that a store is out of reach, and deletes its bytes once it is back', async () => {
      const config = newFolder();
      await choose(config);
      const { _id, url } = await incident.attach('a.txt', 'text');
      const mend = breakFolder(config);
      const replies = [
        await operator.request(new URL(url).pathname),
        await post(operator, { incidentId: incident.incidentId, name: 'b.txt' }, 'text'),
      ];
      for (const { status, body } of replies)
        assert.deepEqual(
          [status, body.reason.split(':')[0]],
          [503, `Perseid cannot use the folder ${config.path}`],
        );
      await operator.call('attachments.remove', { _id });
      await choose(GRIDFS);
      const abandoned = await incident.start('c.gz', CHUNK);
      await assert.rejects(sweep(), /cannot use the folder/);
      assert.equal(await collection('attachments.pending').findOne({ _id: abandoned }), null);
      mend();
      await sweep();
      assert.deepEqual([await namesIn(config), (await stored()).pending], [[], 0]);
    });

    it('leaves a file that cannot be read where it is, and moves the others', async () => {
      const config = newFolder();
      await choose(config);
      const [lost, kept] = [
        await incident.attach('lost.txt', 'lost'),
        await incident.attach('kept.txt', 'kept'),
      ];
      fs.truncateSync(path.join(config.path, 'attachments', lost._id), 2);
      await choose(GRIDFS);
      const before = await stored();
      const { files, failed, left } = await move();
      assert.deepEqual([files, failed.map(({ name }) => name), left], [1, ['lost.txt'], 1]);
      assert.deepEqual([String(await bytesAt(kept.url)), await namesIn(config)], ['kept', [lost._id]]);
      assert.deepEqual(await stored(), { ...before, files: before.files + 1, chunks: before.chunks + 1 });
    });

    it('loses nothing and leaves nothing, whichever step of a move fails', async () => {
      const { content, documents } = services.attachments;
      const [image, before] = [await picture(), await stored()];
      const { _id, url } = await incident.attach('graph.png', image);
      const steps = ['begin', 'write', 'seal', 'markPending', 'settle'];
      for (let survived = 0, isCut = true; isCut; survived++) {
        const config = newFolder();
        await choose(config);
        let calls = 0;
        // From then on every step fails, as in a process that was killed.
        for (const step of steps) {
          content[step] = (...parameters) =>
            calls++ < survived
              ? Object.getPrototypeOf(content)[step].apply(content, parameters)
              : Promise.reject(new Error('Killed'));
        }
        await move().finally(() => steps.forEach((step) => delete content[step]));
        isCut = calls > survived;
        await sweep();
        assert.deepEqual(await bytesAt(url), image);
        const isMoved =
          fileOf((await documents.findOne({ _id })).versions.original).store === content.stores.current;
        assert.equal((await namesIn(config)).length, isMoved ? 2 : 0);
        assert.equal((await stored()).files, before.files + (isMoved ? 0 : 2));
        await choose(GRIDFS);
        await move();
      }
    });

    it('does not bring back a file that is removed while it is moved', async () => {
      const { content } = services.attachments;
      const config = newFolder();
      const { _id } = await incident.attach('a.txt', 'text');
      await choose(config);
      content.seal = async (...parameters) => {
        delete content.seal;
        await operator.call('attachments.remove', { _id });
        return content.seal(...parameters);
      };
      assert.deepEqual(await move(), { files: 0, bytes: 0, failed: [], left: 0 });
      assert.deepEqual([await incident.list(), await namesIn(config)], [[], []]);
    });
  });
});
