// The only way to a store that sees everything. The linter keeps features from it, so they have only the store that they are given.
import type { Db } from 'mongodb';
import { COLLECTIONS } from './collections';
import { migrate } from './migrations/migrate';
import { STEPS } from './migrations/steps';
import type { Repositories } from './repository';
import { Signals } from './signals';
import type { Store } from './store';

const ZSTD = { storageEngine: { wiredTiger: { configString: 'block_compressor=zstd' } } };

/** `wake` is told of whatever may have made background work. */
export function storeOn(database: Db, wake: () => void = () => {}): Store {
  // Meteor's client leaves out undefined fields and the driver's default stores them as null.
  // Whatever MONGO_URL prefers: a secondary could show a lease or a version from before our own last write.
  const options = { ignoreUndefined: true, readPreference: 'primary' } as const;
  const opened = Object.keys(COLLECTIONS).map((name) => [name, database.collection(name, options)]);
  const repositories = Object.fromEntries(opened) as Repositories;
  return { ...repositories, signals: new Signals(repositories, wake) };
}

/** Records the format of a new database, upgrades an older one, refuses a newer one, and makes the indexes. */
export async function prepareDatabase(database: Db, report?: (sentence: string) => void): Promise<void> {
  await migrate(storeOn(database), STEPS, { report });
  for (const [name, { indexes, compressed }] of Object.entries(COLLECTIONS)) {
    // If the collection exists, or the database refuses the option, it keeps its present compression.
    if (compressed) await database.createCollection(name, ZSTD).catch(() => {});
    if (indexes.length > 0) await database.collection(name).createIndexes(indexes);
  }
}
