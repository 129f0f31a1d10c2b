// Files in a folder or in S3. S3 joins only parts of 5 MB or more, and an upload may stop after any chunk.
// So each chunk is an object of its own, until `seal` copies them into one.
import { buffer } from 'node:stream/consumers';
import { CHUNK_BYTES, type FileStore } from './file-store';
import { collectAfter } from './garbage';
import { readerOf, type Objects } from './objects';

const CHUNKS_AT_ONCE = 4;

export class ObjectFiles implements FileStore {
  constructor(
    private readonly objects: Objects,
    private readonly folder: string,
  ) {}

  private keyOf(fileId: string): string {
    return `${this.folder}/${fileId}`;
  }

  private chunksOf(fileId: string): string {
    return `${this.keyOf(fileId)}.chunks`;
  }

  write(fileId: string, offset: number, chunk: Buffer): Promise<void> {
    return this.objects.put(
      `${this.chunksOf(fileId)}/${offset / CHUNK_BYTES}`,
      chunk.length,
      readerOf(chunk),
    );
  }

  /** `start` is that of a chunk. */
  private async *joined(fileId: string, start: number, end: number): AsyncGenerator<Buffer> {
    for (let offset = start; offset < end;) {
      const chunks: Promise<Buffer>[] = [];
      for (; offset < end && chunks.length < CHUNKS_AT_ONCE; offset += CHUNK_BYTES) {
        const key = `${this.chunksOf(fileId)}/${offset / CHUNK_BYTES}`;
        chunks.push(buffer(this.objects.read(key, 0, Math.min(CHUNK_BYTES, end - offset))));
      }
      yield* await Promise.all(chunks);
      collectAfter(chunks.length * CHUNK_BYTES);
    }
  }

  /** Nothing means that it is not sealed. */
  sizeOf(fileId: string): Promise<number | undefined> {
    return this.objects.sizeOf(this.keyOf(fileId));
  }

  async seal(fileId: string, _name: string, size: number): Promise<void> {
    if ((await this.sizeOf(fileId)) === undefined) {
      const read = (start: number, end: number): AsyncIterable<Buffer> => this.joined(fileId, start, end);
      await this.objects.put(this.keyOf(fileId), size, read).catch(async (error: unknown) => {
        // A repeat of the same request may have finished first, and removed the chunks.
        if ((await this.sizeOf(fileId)) === undefined) throw error;
      });
    }
    await this.objects.removeFolder(this.chunksOf(fileId));
  }

  read(fileId: string, start: number, end: number): AsyncIterable<Buffer> {
    return this.objects.read(this.keyOf(fileId), start, end);
  }

  async remove(fileId: string): Promise<void> {
    await this.objects.remove(this.keyOf(fileId));
    await this.objects.removeFolder(this.chunksOf(fileId));
  }
}
