// The files of one collection, in whichever stores they lie. Without transactions, a file is listed as pending
// before its first chunk and before its document is removed, so `sweep` finds what a crash leaves.
import { randomBytes } from 'node:crypto';
import type { Collection } from 'mongodb';
import type { Owner } from '../core/attachments';
import { HOUR } from '../core/duration';
import type { StoredFile } from '../db/documents/attachments';
import { freeSpaceOf } from '../db/free-space';
import { inChunks, type FileStore } from './file-store';
import { collectAfter } from './garbage';
import { GridFs } from './gridfs';
import { ObjectFiles } from './object-files';
import { StoreError } from './objects';
import type { Stores } from './stores';

export const KEEP_PENDING_MS = 3 * HOUR;

export interface Upload {
  owner: Owner;
  name: string;
  size: number;
  /** How many bytes are stored. */
  offset: number;
  userId: string;
  /** It has every byte, and can no longer be cancelled. */
  finishing?: true;
}

export interface Pending {
  _id: StoredFile['id'];
  store?: StoredFile['store'];
  touchedAt: Date;
  /** Set while a resumable upload may write to it. */
  upload?: Upload;
}

export interface Written {
  file: StoredFile;
  size: number;
}

export class Bucket {
  readonly pending: Collection<Pending>;
  private readonly gridFs: GridFs;

  private constructor(
    readonly stores: Stores,
    readonly name: string,
    private readonly isInUse: (fileId: string) => Promise<boolean>,
  ) {
    this.gridFs = new GridFs(stores.database, stores.driver, name);
    this.pending = stores.database.collection(`${name}.pending`, { ignoreUndefined: true });
  }

  static async open(stores: Stores, name: string, isInUse: Bucket['isInUse']): Promise<Bucket> {
    const bucket = new Bucket(stores, name, isInUse);
    await bucket.gridFs.createIndexes();
    await bucket.pending.createIndexes([{ key: { touchedAt: 1 } }, { key: { 'upload.userId': 1 } }]);
    return bucket;
  }

  private async storeOf({ store }: StoredFile): Promise<FileStore> {
    return store ? new ObjectFiles(await this.stores.objectsOf(store), this.name) : this.gridFs;
  }

  /** The bytes that new files may take before the database's disk is full. Other stores do not endanger the database. */
  async room(): Promise<number> {
    return (this.stores.current ? undefined : await freeSpaceOf(this.stores.database)) ?? Infinity;
  }

  /** Gives a new, pending file: in the current store, or in that of the file `beside`. */
  async begin({ upload, beside }: { upload?: Upload; beside?: StoredFile } = {}): Promise<StoredFile> {
    const [id, store] = [randomBytes(12).toString('hex'), beside ? beside.store : this.stores.current];
    await this.pending.insertOne({ _id: id, store, touchedAt: new Date(), upload });
    return { id, store };
  }

  async write(file: StoredFile, offset: number, chunk: Buffer): Promise<void> {
    await (await this.storeOf(file)).write(file.id, offset, chunk);
    collectAfter(chunk.length);
  }

  async seal(file: StoredFile, name: string, size: number): Promise<void> {
    await (await this.storeOf(file)).seal(file.id, name, size);
  }

  /** Writes and seals a new, pending file, and leaves nothing behind if that fails. */
  async add(name: string, source: AsyncIterable<Buffer> | Buffer[], beside?: StoredFile): Promise<Written> {
    const file = await this.begin({ beside });
    let size = 0;
    try {
      for await (const chunk of inChunks(source)) {
        await this.write(file, size, chunk);
        size += chunk.length;
      }
      await this.seal(file, name, size);
    } catch (error) {
      // If this fails too, the sweep tries again. A store that hangs is not waited for twice.
      const clearing = this.settle(file).catch(() => {});
      if (!(error instanceof StoreError)) await clearing;
      throw error;
    }
    return { file, size };
  }

  /** The bytes from `start` up to, and without, `end`. */
  async *read(file: StoredFile, start: number, end: number): AsyncGenerator<Buffer> {
    for await (const data of (await this.storeOf(file)).read(file.id, start, end)) {
      yield data;
      collectAfter(data.length);
    }
  }

  /** To be called before the document that uses the file is removed or replaced. */
  async markPending({ id, store }: StoredFile): Promise<void> {
    await this.pending.updateOne({ _id: id }, { $set: { store, touchedAt: new Date() } }, { upsert: true });
  }

  private async settleNow(file: StoredFile): Promise<void> {
    if (!(await this.isInUse(file.id))) {
      await this.pending.updateOne({ _id: file.id }, { $unset: { upload: true } });
      await (await this.storeOf(file)).remove(file.id);
    }
    await this.pending.deleteOne({ _id: file.id });
  }

  /**
   * Ends the time of files as pending: each stays if a document uses it, and is deleted otherwise.
   * Those in a store that is out of reach are left to the sweep.
   */
  async settle(...files: StoredFile[]): Promise<void> {
    const failed = new Set<StoredFile['store']>();
    for (const file of files) {
      if (failed.has(file.store)) continue;
      await this.settleNow(file).catch((error: unknown) => {
        if (!(error instanceof StoreError)) throw error;
        failed.add(file.store);
      });
    }
  }

  /** Clears up after uploads that were abandoned, and after crashes. A store that fails does not hold up the others. */
  async sweep(now: number): Promise<void> {
    const touchedAt = { $lt: new Date(now - KEEP_PENDING_MS) };
    const failures = new Map<string, unknown>();
    for (;;) {
      const expired = { touchedAt, store: { $nin: [...failures.keys()] } };
      const pending = await this.pending.findOneAndUpdate(expired, { $unset: { upload: true } });
      if (!pending) break;
      await this.settleNow({ id: pending._id, store: pending.store }).catch((error: unknown) => {
        if (!pending.store) throw error;
        failures.set(pending.store, error);
      });
    }
    if (failures.size > 0) throw [...failures.values()][0];
  }
}
