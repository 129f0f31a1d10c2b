import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describeStore, objectStore } from '../../imports/core/storage';
import { Folder } from '../../imports/storage/folder';
import { readerOf } from '../../imports/storage/objects';
import { S3, S3_LIMITS } from '../../imports/storage/s3';
import { temporaryFile } from '../support/files';
import { startS3 } from '../support/s3';
import { cleanUpAfterEach, freePort, httpServer } from '../support/servers';

const put = (objects, key, data) => objects.put(key, data.length, readerOf(Buffer.from(data)));
const unavailable = (message) => ({ code: 'unavailable', message });

function behavesAsObjects(open) {
  it('gives back any range of what was put, and replaces it', async () => {
    const [objects, data] = [open(), randomBytes(700_000)];
    await put(objects, 'a/b', 'earlier');
    await put(objects, 'a/b', data);
    await put(objects, 'empty', '');
    for (const [start, end] of [
      [0, 700_000],
      [1, 2],
      [65_536, 699_999],
      [5, 5],
    ])
      assert.deepEqual(await buffer(objects.read('a/b', start, end)), data.subarray(start, end));
    assert.deepEqual(await Promise.all(['a/b', 'empty', 'none'].map((key) => objects.sizeOf(key))), [
      700_000,
      0,
      undefined,
    ]);
  });

  it('fails rather than give less than was asked for', async () => {
    const objects = open();
    await put(objects, 'short', 'abc');
    await assert.rejects(buffer(objects.read('short', 0, 4)), unavailable(/fewer bytes/));
    await assert.rejects(buffer(objects.read('none', 0, 4)), unavailable(/ENOENT|404 NoSuchKey/));
  });

  it('keeps the old object if the new one fails, or has another size than was said', async () => {
    const objects = open();
    await put(objects, 'kept', 'old');
    async function* failing() {
      yield randomBytes(100_000);
      throw new Error('The source broke');
    }
    await assert.rejects(objects.put('kept', 200_000, failing), /The source broke/);
    await assert.rejects(
      objects.put('kept', 9, () => [Buffer.from('new')]),
      /fewer bytes/,
    );
    assert.equal(String(await buffer(objects.read('kept', 0, 3))), 'old');
    assert.deepEqual(await objects.list(''), ['kept']);
  });

  it('lists and removes what lies directly in a folder', async () => {
    const objects = open();
    for (const key of ['top', 'a/1', 'a/2', 'a/b/3', 'ab/4']) await put(objects, key, key);
    assert.deepEqual((await objects.list('a')).sort(), ['1', '2']);
    for (const _twice of [1, 2]) {
      await objects.removeFolder('a');
      await objects.remove('top');
    }
    assert.deepEqual(await Promise.all(['', 'a', 'a/b', 'ab'].map((each) => objects.list(each))), [
      [],
      [],
      ['3'],
      ['4'],
    ]);
  });
}

describe('Objects in a folder', () => {
  cleanUpAfterEach();
  behavesAsObjects(() => new Folder({ type: 'folder', path: temporaryFile('store') }));

  it('are closed to other users, and clear up after a crash', async () => {
    const folder = temporaryFile('store');
    const objects = new Folder({ type: 'folder', path: folder });
    await put(objects, 'one', 'text');
    const [old, recent] = ['old', 'recent'].map((name) => path.join(folder, '.unfinished', name));
    for (const file of [old, recent]) fs.writeFileSync(file, '');
    fs.utimesSync(old, 0, 0);
    await put(objects, 'two', 'text');
    assert.deepEqual(fs.readdirSync(path.dirname(old)), ['recent']);
    assert.equal(fs.statSync(path.join(folder, 'one')).mode & 0o077, 0);
  });

  it('name the folder that cannot be used', async () => {
    const file = temporaryFile('a-file', '');
    const failure = unavailable(new RegExp(`^Perseid cannot use the folder ${file}: ENOTDIR`));
    await assert.rejects(put(new Folder({ type: 'folder', path: file }), 'one', 'text'), failure);
  });
});

describe('Objects in S3', () => {
  let server;
  cleanUpAfterEach();
  before(async function () {
    server = await startS3(this);
  });
  after(() => server?.stop());
  behavesAsObjects(() => new S3(server.config()));

  it('are sent in parts when they are large', async () => {
    const objects = new S3(server.config(), { ...S3_LIMITS, partBytes: 5 * 1024 * 1024 });
    const data = randomBytes(11 * 1024 * 1024);
    await put(objects, 'large', data);
    assert.ok(data.equals(await buffer(objects.read('large', 0, data.length))));
  });

  it('say why they are out of reach, without the key', async () => {
    const wrong = new S3({ ...server.config(), secretAccessKey: 'not-the-key' });
    await assert.rejects(
      put(wrong, 'one', 'text'),
      unavailable(/s3:\/\/perseid\/place.* 403 SignatureDoesNotMatch/),
    );
    await assert.rejects(wrong.sizeOf('one'), unavailable(/: It answered 403$/));
    const away = new S3({ ...server.config(), endpoint: `http://127.0.0.1:${await freePort()}` });
    await assert.rejects(away.list(''), unavailable(/ECONNREFUSED/));
  });

  const served = async (handle, silenceMs = S3_LIMITS.silenceMs) =>
    new S3({ ...server.config(), endpoint: (await httpServer(handle)).url }, { ...S3_LIMITS, silenceMs });

  it('give up on a server that hangs before or within its answer', async () => {
    const silent = await served(() => {}, 200);
    await assert.rejects(put(silent, 'one', 'text'), unavailable(/silent for 0.2 s/));
    const halting = await served(
      (_, response) => response.writeHead(206, { 'content-length': 9 }).write('abc'),
      200,
    );
    await assert.rejects(buffer(halting.read('one', 0, 9)), unavailable(/silent for 0.2 s/));
  });

  it('try a busy server again, and go on where a download broke', async () => {
    const ranges = [];
    let cut;
    const objects = await served((request, response) => {
      ranges.push(request.headers.range);
      if (ranges.length === 1) return response.writeHead(503).end();
      if (ranges.length === 3) return response.writeHead(206).end('defghi');
      response.writeHead(206, { 'content-length': 9 }).write('abc');
      cut = () => response.destroy();
    });
    let text = '';
    for await (const data of objects.read('one', 0, 9)) {
      text += data;
      cut();
    }
    assert.deepEqual([text, ranges], ['abcdefghi', ['bytes=0-8', 'bytes=0-8', 'bytes=3-8']]);
  });
});

describe('The settings of a store', () => {
  const s3 = { type: 's3', bucket: 'files', accessKeyId: 'id', secretAccessKey: 'secret' };

  it('name one place in one way, without a secret', () => {
    const names = [
      { ...s3, prefix: '/a/b/', endpoint: 'http://user:password@127.0.0.1:9000/' },
      s3,
      { type: 'folder', path: '/srv/files/' },
    ].map((config) => describeStore(objectStore.parse(config)));
    assert.deepEqual(names, [
      's3://files/a/b at http://127.0.0.1:9000',
      's3://files',
      'the folder /srv/files',
    ]);
  });

  it('are refused with a relative path, a path in the bucket, or a prefix that climbs', () => {
    for (const config of [
      { type: 'folder', path: 'files' },
      { ...s3, bucket: 'a/b' },
      { ...s3, prefix: 'a/../b' },
    ])
      assert.equal(objectStore.safeParse(config).success, false);
  });
});
