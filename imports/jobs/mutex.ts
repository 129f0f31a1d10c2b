export type Mutex = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Returns a function that runs pieces of work one after another. */
export function createMutex(): Mutex {
  let tail: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = tail.then(work);
    tail = result.catch(() => {});
    return result;
  };
}
