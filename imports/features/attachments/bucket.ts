// A GridFS bucket whose files are written a chunk at a time, by any server. Without transactions, a file is
// listed as pending before its first chunk and before its document is removed, so `sweep` finds what a crash leaves.
import { randomBytes } from 'node:crypto';
import { MongoInternals } from 'meteor/mongo';
import type * as Driver from 'mongodb';
import type { Owner } from '../../core/attachments';
import { HOUR } from '../../core/duration';
import { ignoreDuplicateKey } from '../../db/store';
import { collectAfter } from './garbage';

/** Meteor has its own copy of the driver, whose classes do not mix with those of another. */
const { GridFSBucket, ObjectId } = MongoInternals.NpmModules.mongodb.module as unknown as typeof Driver;

export const CHUNK_BYTES = 256 * 1024;
export const KEEP_PENDING_MS = 3 * HOUR;
/** The driver's own stream would fetch 16 MB at a time. */
const READ_BYTES = 2 * CHUNK_BYTES;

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
  /** The GridFS file's id. */
  _id: string;
  touchedAt: Date;
  /** Set while a resumable upload may write to it. */
  upload?: Upload;
}

export class Bucket {
  readonly pending: Driver.Collection<Pending>;
  private readonly gridFs: Driver.GridFSBucket;
  private readonly files: Driver.Collection;
  private readonly chunks: Driver.Collection;

  private constructor(
    database: Driver.Db,
    name: string,
    private readonly isInUse: (fileId: string) => Promise<boolean>,
  ) {
    this.gridFs = new GridFSBucket(database, { bucketName: name });
    this.files = database.collection(`${name}.files`);
    this.chunks = database.collection(`${name}.chunks`);
    this.pending = database.collection(`${name}.pending`);
  }

  static async open(database: Driver.Db, name: string, isInUse: Bucket['isInUse']): Promise<Bucket> {
    const bucket = new Bucket(database, name, isInUse);
    await bucket.chunks.createIndex({ files_id: 1, n: 1 }, { unique: true });
    await bucket.files.createIndex({ filename: 1, uploadDate: 1 });
    await bucket.pending.createIndexes([{ key: { touchedAt: 1 } }, { key: { 'upload.userId': 1 } }]);
    return bucket;
  }

  /** Gives the id of a new, pending file. */
  async begin(upload?: Upload): Promise<string> {
    const _id = randomBytes(12).toString('hex');
    await this.pending.insertOne({ _id, touchedAt: new Date(), ...(upload && { upload }) });
    return _id;
  }

  /** A chunk is never overwritten, so a repeat is harmless, and content cannot change after its type was checked. */
  async write(fileId: string, offset: number, data: Buffer): Promise<void> {
    const chunk = { files_id: new ObjectId(fileId), n: offset / CHUNK_BYTES, data };
    await this.chunks.insertOne(chunk).catch(ignoreDuplicateKey);
    collectAfter(data.length);
  }

  /** Makes the chunks a file that any GridFS client can read. */
  async seal(fileId: string, filename: string, length: number): Promise<void> {
    await this.files.updateOne(
      { _id: new ObjectId(fileId) },
      { $setOnInsert: { filename, length, chunkSize: CHUNK_BYTES, uploadDate: new Date() } },
      { upsert: true },
    );
  }

  /** The bytes from `start` up to, and without, `end`. */
  async *read(fileId: string, start: number, end: number): AsyncGenerator<Buffer> {
    for (let from = start; from < end;) {
      const to = Math.min(end, from - (from % READ_BYTES) + READ_BYTES);
      let received = 0;
      const stream = this.gridFs.openDownloadStream(new ObjectId(fileId), { start: from, end: to });
      for await (const data of stream) {
        received += (data as Buffer).length;
        yield data;
      }
      // The driver takes missing chunks at the end of a range for the end of the file.
      if (received !== to - from) throw new Error(`The GridFS file ${fileId} lacks a chunk`);
      collectAfter(received);
      from = to;
    }
  }

  /** To be called before the document that uses the file is removed or replaced. */
  async markPending(fileId: string): Promise<void> {
    await this.pending.updateOne({ _id: fileId }, { $set: { touchedAt: new Date() } }, { upsert: true });
  }

  /** Ends a file's time as pending: it stays if a document uses it, and is deleted otherwise. */
  async settle(fileId: string): Promise<void> {
    if (!(await this.isInUse(fileId))) {
      await this.pending.updateOne({ _id: fileId }, { $unset: { upload: true } });
      await this.files.deleteOne({ _id: new ObjectId(fileId) });
      await this.chunks.deleteMany({ files_id: new ObjectId(fileId) });
    }
    await this.pending.deleteOne({ _id: fileId });
  }

  /** Clears up after uploads that were abandoned, and after crashes. */
  async sweep(now: number): Promise<void> {
    const expired = { touchedAt: { $lt: new Date(now - KEEP_PENDING_MS) } };
    for (;;) {
      const pending = await this.pending.findOneAndUpdate(expired, { $unset: { upload: true } });
      if (!pending) return;
      await this.settle(pending._id);
    }
  }
}

/** Cuts a stream into GridFS chunks, of which the last may be short. They share one buffer, so use each at once. */
export async function* inChunks(source: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let filled = 0;
  for await (const piece of source) {
    const data = Buffer.isBuffer(piece) ? piece : Buffer.from(piece);
    for (let used = 0; used < data.length;) {
      const copied = data.copy(chunk, filled, used);
      used += copied;
      filled = (filled + copied) % CHUNK_BYTES;
      if (filled === 0) yield chunk;
    }
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}
