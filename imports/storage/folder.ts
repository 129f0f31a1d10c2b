import { createReadStream } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { DAY } from '../core/duration';
import type { ObjectStoreConfig } from '../core/storage';
import { newId } from '../db/ids';
import { exactly, explain, type Objects, type Reader } from './objects';

/** Where objects lie while they are written. */
const UNFINISHED = '.unfinished';

function ignoreMissing(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
}

/** Makes a rename outlast a power cut. Not every system can sync a folder, and the file itself is safe by now. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.open(folder).catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** Removes what a process that was killed has left. Other servers may be writing there too. */
async function sweep(folder: string): Promise<void> {
  for (const name of await fs.readdir(folder)) {
    const file = path.join(folder, name);
    const found = await fs.stat(file).catch(ignoreMissing);
    if (found && found.mtimeMs < Date.now() - DAY) await fs.rm(file, { force: true });
  }
}

export class Folder implements Objects {
  constructor(private readonly config: Extract<ObjectStoreConfig, { type: 'folder' }>) {}

  private pathOf(key: string): string {
    return path.join(this.config.path, key);
  }

  private async write(target: string, content: AsyncIterable<Buffer>): Promise<void> {
    const [unfinished, folder] = [this.pathOf(UNFINISHED), path.dirname(target)];
    await fs.mkdir(unfinished, { recursive: true, mode: 0o700 });
    await sweep(unfinished);
    const partial = path.join(unfinished, newId());
    const file = await fs.open(partial, 'wx', 0o600);
    try {
      for await (const data of content) await file.writeFile(data);
      await file.sync();
      await fs.mkdir(folder, { recursive: true, mode: 0o700 });
      await fs.rename(partial, target);
      await syncFolder(folder);
    } finally {
      await file.close();
      await fs.rm(partial, { force: true });
    }
  }

  put(key: string, size: number, read: Reader): Promise<void> {
    return this.write(this.pathOf(key), exactly(size, read(0, size))).catch(explain(this.config));
  }

  async *read(key: string, start: number, end: number): AsyncGenerator<Buffer> {
    if (start >= end) return;
    try {
      yield* exactly(end - start, createReadStream(this.pathOf(key), { start, end: end - 1 }));
    } catch (error) {
      explain(this.config)(error);
    }
  }

  async sizeOf(key: string): Promise<number | undefined> {
    return (await fs.stat(this.pathOf(key)).catch(ignoreMissing).catch(explain(this.config)))?.size;
  }

  async list(folder: string): Promise<string[]> {
    const entries = await fs
      .readdir(this.pathOf(folder), { withFileTypes: true })
      .catch(ignoreMissing)
      .catch(explain(this.config));
    return (entries ?? []).filter((entry) => entry.isFile()).map(({ name }) => name);
  }

  remove(key: string): Promise<void> {
    return fs.rm(this.pathOf(key), { force: true }).catch(explain(this.config));
  }

  async removeFolder(folder: string): Promise<void> {
    for (const name of await this.list(folder)) await this.remove(`${folder}/${name}`);
    // It may be gone already, or have been written to since.
    await fs.rmdir(this.pathOf(folder)).catch(() => {});
  }
}
