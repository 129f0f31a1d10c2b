// A folder or an S3 bucket, behind one interface.
import { messageOf, Refusal } from '../core/errors';
import { describeStore, type ObjectStoreConfig } from '../core/storage';

/** Gives the bytes from `start` up to, and without, `end`. It may be asked for the same ones again. */
export type Reader = (start: number, end: number) => AsyncIterable<Buffer> | Buffer[];

/** A key is names with slashes between them. Every failure is a `StoreError`, and none takes for ever. */
export interface Objects {
  /** Creates or replaces an object. It appears whole and durable, or not at all. */
  put(key: string, size: number, read: Reader): Promise<void>;
  /** Fails unless it can give every byte from `start` up to, and without, `end`. */
  read(key: string, start: number, end: number): AsyncIterable<Buffer>;
  /** Nothing means that there is no such object. */
  sizeOf(key: string): Promise<number | undefined>;
  /** The names of the objects that lie directly in `folder`. The top is ''. */
  list(folder: string): Promise<string[]>;
  /** An object that is missing counts as removed. */
  remove(key: string): Promise<void>;
  /** Removes every object that lies directly in `folder`. */
  removeFolder(folder: string): Promise<void>;
}

export class StoreError extends Refusal {
  constructor(config: ObjectStoreConfig, cause: unknown) {
    super('unavailable', `Perseid cannot use ${describeStore(config)}: ${messageOf(cause)}`);
  }
}

/** A refusal comes from the caller's `Reader`, or has been explained already. */
export function explain(config: ObjectStoreConfig): (error: unknown) => never {
  return (error) => {
    throw error instanceof Refusal ? error : new StoreError(config, error);
  };
}

export function readerOf(data: Buffer): Reader {
  return (start, end) => [data.subarray(start, end)];
}

/** Passes on `size` bytes, and fails if `source` has more or fewer. */
export async function* exactly(size: number, source: ReturnType<Reader>): AsyncGenerator<Buffer> {
  let count = 0;
  for await (const data of source) {
    if ((count += data.length) > size) break;
    yield data;
  }
  if (count !== size) throw new Error(`A file has ${count < size ? 'fewer' : 'more'} bytes than it should`);
}
