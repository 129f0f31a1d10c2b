/** What tools look for on any object, without meaning to use it. */
const PROBES = ['then', 'toJSON', '$$typeof', '__esModule'];

/** Wraps the part of a Meteor object that is supplied, so that using any other part throws an error that names it. */
export function only<Members extends object>(name: string, members: Members): Members {
  return new Proxy(members, {
    get(target, key, receiver) {
      if (typeof key === 'symbol' || key in target || PROBES.includes(key))
        return Reflect.get(target, key, receiver);
      throw new Error(`${name}.${key} is not supplied by Perseid's standalone runtime`);
    },
  });
}
