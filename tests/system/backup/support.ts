import fs from 'node:fs/promises';
import path from 'node:path';
import { BSON, MongoClient } from 'mongodb';
import { contentsOf } from '../../../imports/backup/contents';
import { KIND, readEntries, writeEntries } from '../../../imports/backup/file';
import { inspectBackup } from '../../../imports/backup/inspect';
import { withFile } from '../../../imports/backup/paths';
import { restoreBackup } from '../../../imports/backup/restore';
import { FORMAT_VERSION } from '../../../imports/db/documents';
import { startDatabase } from '../databases';
import { temporaryFolder } from '../processes';

export const newFile = () => path.join(temporaryFolder(), 'perseid.backup');

/** For a suite: as many empty databases as it wants, in one engine. */
export function databases() {
  let [engine, client, count] = [undefined, undefined, 0];
  before(async () => {
    engine = await startDatabase();
    client = new MongoClient(engine.url, { ignoreUndefined: true });
  });
  after(async () => {
    await client?.close();
    await engine?.stop();
  });
  const empty = () => client.db(`test${count++}`);
  return {
    empty,
    urlOf: ({ databaseName }) => engine.url.replace('/perseid', `/${databaseName}`),
    async fresh() {
      const database = empty();
      await database.collection('meta').insertOne({ _id: 'format', version: FORMAT_VERSION });
      return database;
    },
  };
}

/** Every collection's options, indexes and documents, the last as the bytes that are stored. */
export async function dump(database) {
  const all = {};
  for (const { name, type, options } of await database.listCollections().toArray()) {
    const collection = database.collection(name);
    const indexes = type === 'view' ? [] : await collection.listIndexes().toArray();
    const documents = await collection.find({}, { raw: true }).toArray();
    all[name] = {
      options,
      indexes: Object.fromEntries(indexes.map((index) => [index.name, index])),
      documents: documents.map((bytes) => Buffer.from(bytes).toString('base64')).sort(),
    };
  }
  return all;
}

/** The BSON of every entry, no longer compressed. */
export function documentsIn(name) {
  return withFile(name, async (file) => {
    const all = [];
    for await (const { bson } of readEntries(file)) all.push(Buffer.from(bson));
    return all;
  });
}

export async function writeBackup(entries) {
  const name = newFile();
  const file = await fs.open(name, 'w');
  await writeEntries(file, entries).finally(() => file.close());
  return name;
}

/** Takes a backup, in which `meanwhile[NAME]` happens just before the collection NAME is first read. */
export function backUpWhile(database, meanwhile, warn = assertNoWarning) {
  async function* interrupted() {
    const waiting = new Map(Object.entries(meanwhile));
    for await (const entry of contentsOf(database, warn)) {
      const name = entry.kind === KIND.collection && BSON.deserialize(entry.bson).name;
      await waiting.get(name)?.();
      waiting.delete(name);
      yield entry;
    }
    if (waiting.size > 0) throw new Error(`Never read: ${[...waiting.keys()]}`);
  }
  return writeBackup(interrupted());
}

function assertNoWarning(sentence) {
  throw new Error(`Warned: ${sentence}`);
}

export async function restore(name, database, options = {}) {
  await withFile(name, async (file) =>
    restoreBackup(database, file, await inspectBackup(file), { report() {}, ...options }),
  );
  return database;
}
