export const CHUNK_BYTES = 256 * 1024;

/** Holds files that are written a chunk at a time, by any server. GridFS, a folder and S3 each are one. */
export interface FileStore {
  /** `offset` is a multiple of CHUNK_BYTES. A repeat is harmless. */
  write(fileId: string, offset: number, chunk: Buffer): Promise<void>;
  /** Makes the chunks one file, which can be read from then on. A repeat is harmless. */
  seal(fileId: string, name: string, size: number): Promise<void>;
  /** The bytes from `start` up to, and without, `end`. It fails unless it can give them all. */
  read(fileId: string, start: number, end: number): AsyncIterable<Buffer>;
  /** Deletes whatever there is of a file. */
  remove(fileId: string): Promise<void>;
}

/** Cuts a stream into chunks, of which the last may be short. They share one buffer, so use each at once. */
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
