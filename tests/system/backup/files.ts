import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { BSON } from 'mongodb';
import { KIND } from '../../../imports/backup/file';
import { inspectBackup } from '../../../imports/backup/inspect';
import { withFile } from '../../../imports/backup/paths';
import { checkDestination, takeBackup } from '../../../imports/backup/take';
import { FORMAT_VERSION } from '../../../imports/db/documents';
import { prepareDatabase } from '../../../imports/db/open';
import { until } from '../../support/wait';
import { backUpWhile, dump, newFile, restore, writeBackup } from './support';

const inspect = (name) => withFile(name, inspectBackup);

const EVERY_TYPE = {
  _id: { b: 1, a: new Date(0) },
  numbers: [
    new BSON.Double(1),
    new BSON.Double(-0),
    NaN,
    new BSON.Int32(1),
    BSON.Long.fromInt(1),
    BSON.Long.MAX_VALUE,
  ],
  others: [
    BSON.Decimal128.fromString('1.10'),
    new BSON.Timestamp({ t: 1, i: 2 }),
    new BSON.MinKey(),
    null,
    true,
  ],
  bytes: [new BSON.UUID(), new BSON.Binary(Buffer.of(0, 255), 128), new BSON.ObjectId()],
  texts: ['\ufeff日本\0', new BSON.BSONRegExp('a++', 'sx'), new BSON.Code('x'), new BSON.BSONSymbol('s')],
};
/** What a plain object would put in another order, or take for something else. */
const AWKWARD = new Map([
  ['_id', 'awkward'],
  [
    'z',
    [
      new Map([
        ['9', 1],
        ['1', EVERY_TYPE],
      ]),
    ],
  ],
  [
    '7',
    new Map([
      ['extra', 1],
      ['$ref', 'a.b'],
      ['$id', 1],
    ]),
  ],
  [
    'a.b',
    new Map([
      ['__proto__', 1],
      ['_bsontype', 'Long'],
    ]),
  ],
]);

/** `database`, whose `count`th insert of documents waits for `instead`. */
function hindered(database, count, instead) {
  const collection = (name) => {
    const real = database.collection(name);
    const insertMany = real.insertMany.bind(real);
    real.insertMany = async (...parameters) => (
      --count === 0 && (await instead()),
      insertMany(...parameters)
    );
    return real;
  };
  return Object.assign(Object.create(database), { collection });
}

export function filesSuite({ empty, fresh }) {
  let original, backup;
  before(async () => {
    original = await fresh();
    await original.command({ insert: 'any name. 日本', documents: [EVERY_TYPE, AWKWARD] });
    const own = original.collection('users');
    await own.insertMany(Array.from({ length: 1100 }, (_, number) => ({ number })));
    await own.createIndexes([
      { key: { number: -1, other: 1 }, unique: true, name: 'own name' },
      { key: { other: 1 }, partialFilterExpression: { number: { $gt: 3 } } },
    ]);
    await original.createCollection('unused', { validator: { name: { $type: 'string' } } });
    await original.collection('meta').insertOne({ _id: 'signing', secret: 'kept' });
    backup = await backUpWhile(original, {});
  });

  it('gives back every collection, index and type, byte for byte', async () => {
    assert.deepEqual(await dump(await restore(backup, empty())), await dump(original));
  });

  it('carries a document that spans many blocks of the file, and leaves out the lock of a killed upgrade', async () => {
    const database = await fresh();
    const data = Buffer.concat([randomBytes(300_000), Buffer.alloc(2_000_000)]);
    await database.collection('large').insertMany([{ _id: 1 }, { _id: 2, data }, { _id: 3 }]);
    await database.collection('meta').updateOne({}, { $set: { lock: { holder: 'gone', beat: 1 } } });
    const restored = await restore(await backUpWhile(database, {}), empty());
    assert.ok(data.equals((await restored.collection('large').findOne({ _id: 2 })).data.buffer));
    assert.equal(await restored.collection('large').countDocuments(), 3);
    assert.deepEqual(await restored.collection('meta').findOne(), { _id: 'format', version: FORMAT_VERSION });
  });

  it('is refused when it is cut anywhere, has any bit changed, or has anything added', async () => {
    const [whole, name] = [fs.readFileSync(backup), newFile()];
    const place = fc.oneof(
      fc.nat(30),
      fc.nat(whole.length - 1),
      fc.nat(45).map((back) => whole.length - 1 - back),
    );
    const flip = ([at, bit]) => whole.map((byte, index) => (index === at ? byte ^ (1 << bit) : byte));
    const spoilt = fc.oneof(
      place.map((at) => whole.subarray(0, at)),
      fc.tuple(place, fc.nat(7)).map(flip),
      fc.uint8Array({ minLength: 1 }).map((more) => Buffer.concat([whole, more])),
    );
    const isRefused = async (bytes) => {
      fs.writeFileSync(name, bytes);
      await assert.rejects(inspect(name), { code: 'invalid' });
    };
    await fc.assert(fc.asyncProperty(spoilt, isRefused), {
      seed: 7,
      numRuns: 200,
      examples: [[Buffer.concat([whole, whole])]],
    });
  });

  it('is told from other files, and from the backup of a later release', async () => {
    const name = newFile();
    await assert.rejects(inspect(name), /does not exist/);
    await assert.rejects(inspect(path.dirname(name)), /is a folder/);
    for (const [content, message] of [
      ['', /is empty/],
      ['{"monitorList":[]}', /not one that `perseid backup` wrote/],
      [gzipSync(fs.readFileSync(backup)), /unpack it first/],
      ['Perseid backup 2\n', /Use a later Perseid/],
    ]) {
      fs.writeFileSync(name, content);
      await assert.rejects(inspect(name), message);
    }
    const bson = BSON.serialize({ format: FORMAT_VERSION + 1, release: '9.0.0' });
    await assert.rejects(
      inspect(await writeBackup([{ kind: KIND.header, bson }])),
      /Use Perseid 9\.0\.0 or later/,
    );
  });

  it('replaces an older backup only with a whole one, and no other file at all', async () => {
    const [name, database] = [newFile(), await fresh()];
    fs.writeFileSync(name, 'my notes');
    await assert.rejects(checkDestination(name), /is not a backup, so it is left alone/);
    await assert.rejects(checkDestination(path.join(name, 'inside')), { code: 'invalid' });
    fs.copyFileSync(backup, name);
    for (const [$set, message] of [
      [{ version: FORMAT_VERSION + 1 }, /Use a later Perseid/],
      [{ restoring: [] }, /restore into this database has not finished/],
    ]) {
      await database.collection('meta').updateOne({}, { $set });
      await assert.rejects(takeBackup(database, name, assert.fail), message);
    }
    await assert.rejects(takeBackup(empty(), name, assert.fail), /holds no Perseid/);
    assert.deepEqual(fs.readFileSync(name), fs.readFileSync(backup));
    await takeBackup(await fresh(), await checkDestination(name), assert.fail);
    assert.deepEqual((await inspect(name)).collections, ['meta']);
    assert.deepEqual(fs.readdirSync(path.dirname(name)), [path.basename(name)]);
  });

  it('is not restored into a database that has any document', async () => {
    const database = empty();
    await database.collection('theirs').insertOne({ _id: 1 });
    const before = await dump(database);
    await assert.rejects(restore(backup, database), /not empty: it has documents in "theirs"/);
    assert.deepEqual(await dump(database), before);
  });

  it('shuts out Perseid and a second restore while it runs or once it is cut short, and can be run again', async () => {
    const database = empty();
    const other = await fresh();
    await other.collection('only in this one').insertOne({ _id: 1 });
    await other.collection('users').insertOne({ _id: 1 });
    let cut;
    const stuck = hindered(database, 2, () => new Promise((_resolve, reject) => (cut = reject)));
    const first = restore(await backUpWhile(other, {}), stuck, { leaseMs: 300 });
    await until(() => cut);
    await assert.rejects(restore(backup, database), /Another restore into this database is running/);
    cut(new Error('The connection was lost'));
    await assert.rejects(first, /connection was lost/);
    // A restore that is killed leaves its lock too.
    await database.collection('meta').updateOne({}, { $set: { lock: { holder: 'killed', beat: 3 } } });
    await assert.rejects(prepareDatabase(database), /A restore into this database has not finished/);
    await restore(backup, database, { leaseMs: 300 });
    assert.deepEqual(await dump(database), await dump(original));
  });
}
