const MAX_REMEMBERED = 20_000;

/** Remembers what `compute` gives for each text. It starts afresh when it is full. */
export function memoize<Result>(compute: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    if (!known.has(text)) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      known.set(text, compute(text));
    }
    return known.get(text) as Result;
  };
}

/** Remembers what `compute` gives for each object, for as long as that lives. */
export function oncePer<Key extends object, Result extends object>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const known = new WeakMap<Key, Result>();
  return (key) => {
    let result = known.get(key);
    if (!result) known.set(key, (result = compute(key)));
    return result;
  };
}
