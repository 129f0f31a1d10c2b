import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 15;

/** Gives a function to await in a long loop. It lets checks run in between, which a stall would make `unknown`. */
export function pacer(): () => Promise<void> {
  let sliceStart = performance.now();
  return async () => {
    if (performance.now() - sliceStart < SLICE_MS) return;
    await nextTurn();
    sliceStart = performance.now();
  };
}

export async function mapPaced<Item, Result>(
  items: Item[],
  convert: (item: Item) => Result,
): Promise<Result[]> {
  const [results, pace] = [[] as Result[], pacer()];
  for (const item of items) {
    await pace();
    results.push(convert(item));
  }
  return results;
}
