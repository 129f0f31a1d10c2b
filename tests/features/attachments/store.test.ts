import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Mongo, MongoInternals } from 'meteor/mongo';
import { FilesCollection } from 'meteor/ostrio:files';
import { fileOf } from '../../../imports/db/documents/attachments';
import { within } from '../../../imports/db/scope';
import { createFiles } from '../../../imports/features/attachments/collection';
import { streamIn } from '../../../imports/features/attachments/commit';
import {
  findAttachment,
  listAttachments,
  removeAttachmentsOf,
  saveAttachment,
  sweepAttachments,
} from '../../../imports/features/attachments/store';
import { KEEP_PENDING_MS } from '../../../imports/storage/bucket';
import { app, uniqueName } from '../../support/app';
import { archive, CHUNK, download, newIncident, picture, post } from './files';
import { collection, stored } from './stored';

describe('The store of attachments', () => {
  let services, operator, incident, database;
  const save = (fields, on = services) =>
    saveAttachment(on, { owner: incident.owner, name: 'notes.txt', by: 'Perseid', ...fields });
  const stream = (content, fields) =>
    streamIn(services.attachments, content, {
      owner: incident.owner,
      name: 'notes.txt',
      by: 'Perseid',
      ...fields,
    });

  beforeEach(async () => {
    ({ services, operator } = await app());
    incident = await newIncident(operator);
    database = MongoInternals.defaultRemoteCollectionDriver().mongo.db;
  });

  it("writes ostrio:files documents, whose versions the driver's GridFS reads", async () => {
    const content = await picture();
    const { _id } = await save({ name: 'graph.png', content });
    const document = await collection('attachments').findOne({ _id });
    assert.deepEqual(
      Object.keys(document).sort(),
      Object.keys(FilesCollection.schema)
        .filter((name) => name !== 'userId')
        .sort(),
    );
    const { GridFSBucket, ObjectId } = MongoInternals.NpmModules.mongodb.module;
    const bucket = new GridFSBucket(database, { bucketName: 'attachments' });
    const read = ({ meta }) => buffer(bucket.openDownloadStream(new ObjectId(meta.gridFsFileId)));
    assert.deepEqual(await read(document.versions.original), content);
    assert.equal((await read(document.versions.thumbnail)).length, document.versions.thumbnail.size);
    assert.throws(
      () => services.attachments.complete({ ...document, type: 'text/html' }),
      /not an allowed value/,
    );
    assert.throws(() => services.attachments.complete({ ...document, name: undefined }), /Name is required/);
  });

  it('is a FilesCollection that a Meteor developer writes to, finds in, links from and removes with', async () => {
    const Attachments = Mongo.getCollection('attachments').filesCollection;
    const [before, content] = [await stored(), await picture()];
    const { _id } = await Attachments.writeAsync(content, {
      name: 'graph.png',
      meta: { owner: incident.owner },
    });
    const file = await Attachments.findOneAsync(_id);
    assert.deepEqual([file.name, file.type, file.meta.by], ['graph.png', 'image/png', 'Perseid']);
    assert.deepEqual((await download(operator, file.link())).bytes, content);
    assert.equal((await download(operator, file.link('thumbnail'))).header('content-type'), 'image/webp');
    assert.deepEqual(
      (await incident.list()).map(({ url }) => url),
      [file.link()],
    );
    await assert.rejects(Attachments.writeAsync(content, { name: 'stray.png' }), /needs meta.owner/);
    assert.deepEqual([await Attachments.removeAsync(), await Attachments.removeAsync(_id)], [0, 1]);
    assert.deepEqual(await stored(), before);
  });

  it('shows no file that is still on local disk, and leaves none there, even if the store refuses it', async () => {
    const { content } = services.attachments;
    const [before, seen] = [await stored(), []];
    content.add = async () => {
      const { path } = await collection('attachments').findOne({ 'meta.owner.id': incident.incidentId });
      seen.push({ path, mode: fs.statSync(path).mode & 0o777, listed: await incident.list() });
      throw new Error('The store is full');
    };
    await assert.rejects(
      save({ content: Buffer.from('text') }).finally(() => delete content.add),
      { message: 'The store is full' },
    );
    const [{ path, mode, listed }] = seen;
    assert.deepEqual([mode, listed, fs.existsSync(path), await stored()], [0o600, [], false, before]);
  });

  it('sweeps up the document of a file whose server died before it reached the store', async () => {
    const meta = { owner: incident.owner, arrivedAt: new Date() };
    await collection('attachments').insertOne({
      _id: 'arrived',
      meta,
      versions: { original: { path: 'gone' } },
    });
    for (const [later, left] of [
      [0, 1],
      [KEEP_PENDING_MS + 1, 0],
    ]) {
      await sweepAttachments(services, Date.now() + later);
      assert.equal(await collection('attachments').countDocuments({ _id: 'arrived' }), left);
    }
  });

  it("finds and removes only what lies in the caller's scope", async () => {
    const [own, foreign] = await Promise.all(
      ['us', 'them'].map((by) => save({ by, content: Buffer.from(by) })),
    );
    const caller = {
      ...services,
      store: within(services.store, { attachments: { field: 'meta.by', oneOf: ['us'] } }),
    };
    assert.equal(await findAttachment(caller, { _id: foreign._id }), null);
    assert.deepEqual(
      (await listAttachments(caller, incident.owner, 9)).map(({ _id }) => _id),
      [own._id],
    );
    await removeAttachmentsOf(caller, incident.owner);
    assert.deepEqual(
      (await incident.list()).map(({ _id }) => _id),
      [foreign._id],
    );
  });

  it('takes a stream of bytes or of text, and an empty buffer', async () => {
    const bytes = archive(2 * CHUNK + 5);
    for (const [content, expected] of [
      [Readable.from([bytes.subarray(0, 7), bytes.subarray(7)]), bytes],
      [Readable.from(['größe,', 'zahl']), Buffer.from('größe,zahl')],
    ]) {
      const url = services.attachments.collection.link(await stream(content));
      assert.deepEqual((await download(operator, url)).bytes, expected);
    }
    assert.equal((await download(operator, (await save({ content: Buffer.alloc(0) })).url)).bytes.length, 0);
  });

  it('replaces the file of a key, even from several saves at once', async () => {
    const first = await save({ key: 'evidence', content: Buffer.from('first') });
    const before = await stored();
    const again = await Promise.all(
      [1, 2, 3].map(() => save({ key: 'evidence', content: Buffer.from('again') })),
    );
    assert.deepEqual(again, [first, first, first]);
    assert.equal(String((await download(operator, first.url)).bytes), 'again');
    assert.deepEqual(await stored(), before);
  });

  it('keeps the old file, and nothing of the new one, when a stream fails', async () => {
    const { url } = await save({ key: 'pdf', content: Buffer.from('old') });
    const before = await stored();
    async function* failing() {
      yield archive(2 * CHUNK);
      throw new Error('The renderer failed');
    }
    await assert.rejects(stream(failing(), { key: 'pdf' }), /The renderer failed/);
    assert.equal(String((await download(operator, url)).bytes), 'old');
    assert.deepEqual(await stored(), before);
  });

  it('removes every version and chunk of an attachment', async () => {
    const before = await stored();
    const { _id, url } = await incident.attach('graph.png', await picture());
    assert.equal((await stored()).files, before.files + 2);
    await operator.call('attachments.remove', { _id });
    assert.deepEqual(await stored(), before);
    assert.equal((await download(operator, url)).status, 404);
    assert.equal((await operator.attempt('attachments.remove', { _id })).status, 404);
  });

  it("removes one owner's files, and no other's", async () => {
    const reportId = incident.incidentId;
    await save({ content: Buffer.from('of the incident') });
    const before = await stored();
    await collection('reports').insertOne({ _id: reportId });
    const { status } = await post(operator, { reportId, name: 'logs.gz' }, archive(CHUNK + 1));
    await collection('reports').deleteOne({ _id: reportId });
    assert.equal(status, 200);
    assert.equal((await operator.read('attachments.list', { reportId })).length, 1);
    await removeAttachmentsOf(services, { kind: 'report', id: reportId });
    assert.deepEqual(await stored(), before);
  });

  it('sweeps up what a crash in mid-removal left, and keeps what is still in use', async () => {
    const { content, documents } = services.attachments;
    const sweep = () => content.sweep(Date.now() + KEEP_PENDING_MS + 1);
    const kept = await save({ content: Buffer.from('kept') });
    await sweep();
    const before = await stored();
    const lost = await save({ content: Buffer.from('lost') });
    for (const { _id } of [kept, lost])
      await content.markPending(fileOf((await documents.findOne({ _id })).versions.original));
    await documents.deleteOne({ _id: lost._id });
    await sweep();
    assert.deepEqual(await stored(), before);
    assert.equal(String((await download(operator, kept.url)).bytes), 'kept');
  });

  it('gives each collection its own bucket, size limit and types', async () => {
    const bucket = uniqueName('notes');
    const rules = {
      ...services.attachments,
      bucket,
      maxBytes: 2 * CHUNK,
      allowedTypes: { text: ['text/plain'] },
    };
    const other = {
      ...services,
      attachments: await createFiles({ ...services, stores: services.attachments.content.stores }, rules),
    };
    const text = (size) => ({ content: Buffer.alloc(size, 'line\n') });
    await assert.rejects(save(text(2 * CHUNK + 1), other), /larger than 512 KB/);
    await assert.rejects(save({ content: await picture() }, other), /is image\/png\. Perseid takes text\./);
    await save(text(2 * CHUNK), other);
    assert.equal(await collection(`${bucket}.chunks`).countDocuments(), 2);
  });
});
