import { MongoInternals } from 'meteor/mongo';
import { prepareStore } from '../../imports/engine/prepare-store';
import { storeOn } from '../../imports/engine/store';
import { uniqueName } from './app';

/** Empty collections in the real database that the running app does not see. Call `drop` when done. */
export async function privateStore() {
  const { db } = MongoInternals.defaultRemoteCollectionDriver().mongo;
  const prefix = uniqueName();
  const store = storeOn({ collection: (name, options) => db.collection(`${prefix}.${name}`, options) });
  await prepareStore(store);
  const collections = Object.values(store);
  return {
    store,
    clear: () => Promise.all(collections.map((collection) => collection.deleteMany({}))),
    drop: () => Promise.allSettled(collections.map((collection) => collection.drop())),
  };
}

export const silentLog = { debug() {}, info() {}, warn() {}, error() {} };
