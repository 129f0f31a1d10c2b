import { COLLECTIONS } from '../../imports/db/collections';
import { Signals } from '../../imports/db/signals';

const WRITES = /^(insert|update|replace|delete|findOneAnd|bulkWrite)/;

/**
 * `store`, with writes that can fail. `faultOf()` is asked before each, and answers with nothing, or with
 * when it fails: 'before' it, 'midway' through a batch, or 'after' it, so that only the reply is lost.
 */
export function withFaults(store, faultOf) {
  async function write(collection, name, parameters) {
    const fault = faultOf(collection.collectionName.split('.').at(-1));
    if (!fault) return collection[name](...parameters);
    if (fault === 'after') await collection[name](...parameters);
    if (fault === 'midway' && name === 'bulkWrite') await collection.bulkWrite(parameters[0].slice(0, 1));
    throw new InjectedFault();
  }
  const wrap = (collection) =>
    new Proxy(collection, {
      get: (_, name) =>
        WRITES.test(String(name))
          ? (...parameters) => write(collection, name, parameters)
          : collection[name].bind(collection),
    });
  const faulty = Object.fromEntries(Object.keys(COLLECTIONS).map((name) => [name, wrap(store[name])]));
  return { ...faulty, signals: new Signals(faulty, store.signals.wake) };
}

export class InjectedFault extends Error {}
