type Parts = Record<string, unknown>;

function isPlain(value: unknown): value is Parts {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === Array.prototype;
}

function hasKeys(value: Parts, keys: string[]): boolean {
  const own = Object.keys(value);
  return own.length === keys.length && own.every((key, index) => key === keys[index]);
}

/**
 * A copy of `fresh`, made by changing `earlier`, which is such a copy, where the two differ. What is kept for
 * seconds and then replaced whole is garbage that only a full collection frees. Instances of classes are shared.
 */
export function overwrite<Value>(earlier: unknown, fresh: Value): Value {
  if (!isPlain(fresh)) return fresh;
  const [keys, isList] = [Object.keys(fresh), Array.isArray(fresh)];
  const fits = isPlain(earlier) && Array.isArray(earlier) === isList && hasKeys(earlier, keys);
  // A spread makes "__proto__" an ordinary key, which an assignment to an empty object would not.
  const copy = (fits ? earlier : isList ? Array.from(fresh as unknown as unknown[]) : { ...fresh }) as Parts;
  for (const key of keys) {
    const before = copy[key];
    const value = overwrite(fits ? before : undefined, fresh[key]);
    if (!Object.is(value, before)) copy[key] = value;
  }
  return copy as Value;
}
