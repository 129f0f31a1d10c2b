import type * as mongodb from 'mongodb';
import { ignoreDuplicateKey } from '../db/store';
import { CHUNK_BYTES, type FileStore } from './file-store';

/** The copy of the driver that opened the database. */
export type Driver = Pick<typeof mongodb, 'GridFSBucket' | 'ObjectId'>;

/** The driver's own stream would fetch 16 MB at a time. */
const READ_BYTES = 2 * CHUNK_BYTES;

export class GridFs implements FileStore {
  private readonly files: mongodb.Collection;
  private readonly chunks: mongodb.Collection;
  private readonly bucket: mongodb.GridFSBucket;

  constructor(
    database: mongodb.Db,
    private readonly driver: Driver,
    name: string,
  ) {
    this.files = database.collection(`${name}.files`);
    this.chunks = database.collection(`${name}.chunks`);
    this.bucket = new driver.GridFSBucket(database, { bucketName: name });
  }

  private idOf(fileId: string): mongodb.ObjectId {
    return new this.driver.ObjectId(fileId);
  }

  async createIndexes(): Promise<void> {
    await this.chunks.createIndex({ files_id: 1, n: 1 }, { unique: true });
    await this.files.createIndex({ filename: 1, uploadDate: 1 });
  }

  async write(fileId: string, offset: number, data: Buffer): Promise<void> {
    const chunk = { files_id: this.idOf(fileId), n: offset / CHUNK_BYTES, data };
    await this.chunks.insertOne(chunk).catch(ignoreDuplicateKey);
  }

  async seal(fileId: string, filename: string, length: number): Promise<void> {
    await this.files.updateOne(
      { _id: this.idOf(fileId) },
      { $setOnInsert: { filename, length, chunkSize: CHUNK_BYTES, uploadDate: new Date() } },
      { upsert: true },
    );
  }

  async *read(fileId: string, start: number, end: number): AsyncGenerator<Buffer> {
    for (let from = start; from < end;) {
      const to = Math.min(end, from - (from % READ_BYTES) + READ_BYTES);
      let received = 0;
      for await (const data of this.bucket.openDownloadStream(this.idOf(fileId), { start: from, end: to })) {
        received += (data as Buffer).length;
        yield data;
      }
      // The driver takes missing chunks at the end of a range for the end of the file.
      if (received !== to - from) throw new Error(`The GridFS file ${fileId} lacks a chunk`);
      from = to;
    }
  }

  async remove(fileId: string): Promise<void> {
    await this.files.deleteOne({ _id: this.idOf(fileId) });
    await this.chunks.deleteMany({ files_id: this.idOf(fileId) });
  }
}
