// Which keys a database needs, and the work that changes that. All of it takes a store without the boundary.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Document } from 'mongodb';
import { valuesAt } from '../../core/collections';
import { MINUTE, SECOND } from '../../core/duration';
import type { CollectionName } from '../collections';
import { Lock } from '../lock';
import type { Repository } from '../repository';
import { projectionOf, type Store } from '../store';
import { KEY, KEYS, OLD_KEY, type Keyring } from './keyring';
import { openAt, PLACES, sealAt, sealedIn, type Place } from './places';

const LEASE_MS = 10 * SECOND;
const PORTION = 500;
/** A server reports at least every 3 s. */
const SILENCE_MS = 7 * SECOND;

async function keysOf(store: Store): Promise<{ ids: string[]; isSettled: boolean }> {
  const { ids = [], isSettled = false } = (await store.meta.findOne(KEYS)) ?? {};
  return { ids, isSettled };
}

/** Whether every secret is sealed. While a key is being brought in, some are not. */
export async function isSealed(store: Store): Promise<boolean> {
  const { ids, isSettled } = await keysOf(store);
  return isSettled && ids.length > 0;
}

/** The ids of the keys that the database needs and `keyring` lacks. */
export async function lostKeys(store: Store, keyring: Keyring | undefined): Promise<string[]> {
  return (await keysOf(store)).ids.filter((id) => !keyring?.has(id));
}

/** Only reads, so that a database which is refused sees no write at all. */
export async function requireKeys(store: Store, keyring: Keyring | undefined): Promise<void> {
  if ((await lostKeys(store, keyring)).length === 0) return;
  const cause = keyring
    ? `Secrets in this database are sealed with another key than ${KEY}. To change the key, give the earlier one as ${OLD_KEY}.`
    : `The secrets in this database are sealed, and ${KEY} is not set.`;
  throw new Error(`${cause} If the key is lost, \`perseid drop-secrets\` keeps all but its secrets.`);
}

/** A server that runs on would write secrets in the old way, and be unable to read the new. */
async function requireAlone(store: Store): Promise<void> {
  const recent = await store.servers.find({ seenAt: { $gt: new Date(Date.now() - 10 * MINUTE) } }).toArray();
  const $or = recent.map(({ _id, seenAt }) => ({ _id, seenAt: { $gt: seenAt } }));
  for (const started = performance.now(); recent.length > 0 && performance.now() - started < SILENCE_MS;) {
    await sleep(SECOND / 4);
    const running = await store.servers.findOne({ $or });
    if (running)
      throw new Error(`Stop the server "${running.name}" first: none may run while ${KEY} changes.`);
  }
}

/** Puts what `change` gives at each place. It gives its argument back to leave a place alone. Says which documents changed. */
async function* rewrite(
  store: Store,
  { signal }: Lock,
  change: (place: Place, value: unknown) => unknown,
): AsyncGenerator<{ collection: CollectionName; _id: string }> {
  for (const [collection, places] of Object.entries(PLACES) as [CollectionName, Place[]][]) {
    const repository = store[collection] as unknown as Repository<{ _id: string } & Document>;
    const paths = places.map(({ path }) => path);
    const options = { projection: projectionOf(paths), sort: { _id: 1 as const }, limit: PORTION };
    for (let after = ''; ;) {
      signal.throwIfAborted();
      const documents = await repository.find({ _id: { $gt: after } }, options).toArray();
      const writes = documents.flatMap((document) =>
        places.flatMap((place) => {
          const [stored] = valuesAt(document, place.path);
          const wanted = stored === undefined ? stored : change(place, stored);
          if (wanted === stored) return [];
          const update =
            wanted === undefined ? { $unset: { [place.path]: true } } : { $set: { [place.path]: wanted } };
          return [{ updateOne: { filter: { _id: document._id }, update: update as Document } }];
        }),
      );
      if (writes.length > 0) await repository.bulkWrite(writes);
      for (const _id of new Set(writes.map(({ updateOne }) => updateOne.filter._id)))
        yield { collection, _id };
      if (documents.length < PORTION) break;
      after = documents.at(-1)?._id ?? after;
    }
  }
}

async function withLock<Result>(store: Store, work: (lock: Lock) => Promise<Result>): Promise<Result> {
  const lock = await Lock.waitFor(store, 'sealing', LEASE_MS);
  return work(lock).finally(() => lock.release());
}

/** Seals every secret with the present key, unless that is done. If it is cut short, the next start does it again. */
export async function sealAll(
  store: Store,
  keyring: Keyring,
  report: (sentence: string) => void,
): Promise<void> {
  async function isDone(): Promise<boolean> {
    const { ids, isSettled } = await keysOf(store);
    return isSettled && ids[0] === keyring.id;
  }
  if (await isDone()) return;
  await withLock(store, async (lock) => {
    if (await isDone()) return;
    await requireKeys(store, keyring);
    await requireAlone(store);
    const begun = { $addToSet: { ids: keyring.id }, $set: { isSettled: false } };
    await store.meta.updateOne(KEYS, begun, { upsert: true });
    let count = 0;
    const reseal = (place: Place, value: unknown): unknown => {
      const sealed = sealAt(place, openAt(place, value, keyring), keyring);
      return sealedIn(sealed).length + sealedIn(value).length > 0 ? sealed : value;
    };
    for await (const _ of rewrite(store, lock, reseal)) count++;
    await store.meta.updateOne(KEYS, { $set: { ids: [keyring.id], isSettled: true } });
    if (count > 0) report(`Sealed the secrets of ${count} documents with ${KEY}.`);
  });
}

/** Drops the secrets that `keyring` cannot open, and gives the ids of the documents that had any, by collection. */
export function dropLost(
  store: Store,
  keyring: Keyring | undefined,
): Promise<Partial<Record<CollectionName, string[]>>> {
  return withLock(store, async (lock) => {
    await requireAlone(store);
    const lost = await lostKeys(store, keyring);
    await store.meta.updateOne(KEYS, { $set: { isSettled: false } });
    function drop(place: Place, value: unknown): unknown {
      if (!sealedIn(value).some(({ keyId }) => lost.includes(keyId))) return value;
      // All of one place is sealed in one write, so with one key.
      return openAt(place, value, undefined);
    }
    const touched: Partial<Record<CollectionName, string[]>> = {};
    for await (const { collection, _id } of rewrite(store, lock, drop))
      (touched[collection] ??= []).push(_id);
    await store.meta.updateOne(KEYS, { $pullAll: { ids: lost } });
    return touched;
  });
}
