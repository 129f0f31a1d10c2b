import { MongoInternals } from 'meteor/mongo';
import { prepareStore } from '../../imports/db/prepare';
import { storeOn } from '../../imports/db/store';
import { uniqueName } from './app';

/** The prefixes of stores that were given back. Making fifty tables and indexes takes most of a second. */
const spare = [];

/** Empty collections in the real database that the running app does not see. Call `release` when done. */
export async function privateStore() {
  const { db } = MongoInternals.defaultRemoteCollectionDriver().mongo;
  const prefix = spare.pop() ?? uniqueName();
  const store = storeOn({ collection: (name, options) => db.collection(`${prefix}.${name}`, options) });
  const collections = Object.values(store);
  const clear = () => Promise.all(collections.map((collection) => collection.deleteMany({})));
  await clear();
  await prepareStore(store);
  return { store, clear, release: () => void spare.push(prefix) };
}

export const silentLog = { debug() {}, info() {}, warn() {}, error() {} };
