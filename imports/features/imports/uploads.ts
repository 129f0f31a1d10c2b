// Imports in progress. Their files lie in a temporary folder of this process, and go as soon as they are not needed.
import { createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { found } from '../../api/arguments';
import { MINUTE } from '../../core/duration';
import { invalid, Refusal } from '../../core/errors';
import { newId } from '../../db/ids';
import type { SourceFile } from '../../importers/plan';
import type { Preview } from '../../importers/preview';
import { makeScratch, removeScratch } from '../../importers/scratch';

const IDLE_MS = 30 * MINUTE;
const MAX_WAITING = 5;

export interface Progress {
  state: 'waiting' | 'running' | 'done' | 'failed';
  /** `read` and `total` count the checks in the source's history. */
  read: number;
  total: number;
  reason?: string;
  result?: Preview;
}

export interface Upload {
  _id: string;
  userId: string;
  folder: string;
  files: (SourceFile & { size: number; received: number })[];
  progress: Progress;
  stop: AbortController;
  expiry: NodeJS.Timeout;
}

const uploads = new Map<string, Upload>();

/** One that is running is stopped, and removes its files itself. */
export function discard(upload: Upload): void {
  upload.stop.abort(
    new Refusal('conflict', 'The import was stopped. Importing the file again completes it.'),
  );
  if (upload.progress.state === 'running') return;
  clearTimeout(upload.expiry);
  uploads.delete(upload._id);
  removeScratch(upload.folder);
}

export async function startUpload(userId: string, files: { name: string; size: number }[]): Promise<Upload> {
  // A closed tab leaves its upload behind, so drop the oldest in place of refusing a new one.
  const waiting = [...uploads.values()].filter(({ progress }) => progress.state === 'waiting');
  waiting.slice(0, Math.max(0, waiting.length - MAX_WAITING + 1)).forEach(discard);

  const folder = makeScratch();
  const upload: Upload = {
    _id: newId(),
    userId,
    folder,
    files: files.map((file, index) => ({ ...file, path: path.join(folder, String(index)), received: 0 })),
    progress: { state: 'waiting', read: 0, total: 0 },
    stop: new AbortController(),
    expiry: setTimeout(
      () => (upload.progress.state === 'running' ? upload.expiry.refresh() : discard(upload)),
      IDLE_MS,
    ).unref(),
  };
  uploads.set(upload._id, upload);
  try {
    const { bavail, bsize } = await fs.statfs(folder);
    if (files.reduce((sum, { size }) => sum + size, 0) > bavail * bsize)
      throw new Refusal(
        'too-large',
        "The server's temporary folder has no room for this. TMPDIR names another.",
      );
    for (const file of upload.files) await fs.writeFile(file.path, '');
    return upload;
  } catch (error) {
    discard(upload);
    throw error;
  }
}

export function findUpload(_id: string, userId: string): Upload {
  const stored = uploads.get(_id);
  const upload = found(stored?.userId === userId ? stored : null, 'import');
  upload.expiry.refresh();
  return upload;
}

function requireWaiting({ progress }: Upload): void {
  if (progress.state !== 'waiting') throw new Refusal('conflict', 'This import has been started already');
}

/** A part may be sent again, as after a lost reply. */
export async function receivePart(
  upload: Upload,
  index: number,
  offset: number,
  body: AsyncIterable<Buffer>,
): Promise<{ received: number }> {
  requireWaiting(upload);
  const file = found(upload.files[index] ?? null, 'file');
  if (offset > file.received)
    throw invalid({ offset: `Must be at most ${file.received}, which have arrived` });
  let end = offset;
  async function* limited(): AsyncGenerator<Buffer> {
    for await (const chunk of body) {
      if ((end += chunk.length) > file.size)
        throw new Refusal('too-large', `${file.name} is longer than was announced`);
      yield chunk;
    }
  }
  await pipeline(limited, createWriteStream(file.path, { flags: 'r+', start: offset }));
  file.received = Math.max(file.received, end);
  return { received: file.received };
}

export function completeFiles(upload: Upload): SourceFile[] {
  requireWaiting(upload);
  const partial = upload.files.find(({ size, received }) => received < size);
  if (partial)
    throw new Refusal(
      'conflict',
      `Only ${partial.received} of the ${partial.size} bytes of ${partial.name} have arrived`,
    );
  return upload.files;
}
