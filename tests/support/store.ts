import { MongoInternals } from 'meteor/mongo';
import { COLLECTIONS } from '../../imports/db/collections';
import { prepareDatabase, storeOn } from '../../imports/db/open';
import { Idleness } from '../../imports/jobs/idleness';
import { uniqueName } from './app';

/** The prefixes of stores that were given back. Making fifty tables and indexes takes most of a second. */
const spare = [];

/** Empty collections in the real database that the running app does not see. Call `release` when done. */
export async function privateStore() {
  const { db } = MongoInternals.defaultRemoteCollectionDriver().mongo;
  const isNew = spare.length === 0;
  const prefix = spare.pop() ?? uniqueName();
  const database = {
    collection: (name, options) => db.collection(`${prefix}.${name}`, options),
    createCollection: (name, options) => db.createCollection(`${prefix}.${name}`, options),
  };
  const idleness = new Idleness();
  const store = storeOn(database, () => idleness.wake());
  const collections = Object.keys(COLLECTIONS).map((name) => store[name]);
  const clear = () => Promise.all(collections.map((collection) => collection.deleteMany({})));
  await (isNew ? prepareDatabase(database) : clear());
  return { store, database, idleness, clear, release: () => void spare.push(prefix) };
}

export const silentLog = { debug() {}, info() {}, warn() {}, error() {} };
