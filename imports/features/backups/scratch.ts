// The private folder in which a backup lies until its copy in the destination is verified.
import { rmSync } from 'node:fs';
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { DAY } from '../../core/duration';

const PREFIX = 'perseid-scratch-';
const NAME = new RegExp(`^${PREFIX}(\\d+)-\\w{6}$`);
/** Older than any attempt can be, so another program has been given its process's id. */
const STALE_MS = 2 * DAY;
const WHOLE = { recursive: true, force: true };

let inUse = 0;

export async function withScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  let folder: string | undefined;
  const discard = (): void => void (folder && rmSync(folder, WHOLE));
  process.once('exit', discard);
  inUse++;
  try {
    // Its mode is 0700.
    folder = await fs.mkdtemp(path.join(os.tmpdir(), `${PREFIX}${process.pid}-`));
    return await work(folder);
  } finally {
    // What cannot be removed now is left to the sweep.
    if (folder) await fs.rm(folder, WHOLE).catch(() => {});
    inUse--;
    process.off('exit', discard);
  }
}

function mayUseScratch(processId: number): boolean {
  // In a container, each start has the same id.
  if (processId === process.pid) return inUse > 0;
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes what a process that was killed has left. Other servers may be at work in the same place. */
export async function sweepScratch(): Promise<void> {
  // Without a temporary folder there is nothing to sweep, and a backup says why it fails.
  for (const name of await fs.readdir(os.tmpdir()).catch(() => [])) {
    const [, processId] = NAME.exec(name) ?? [];
    const folder = path.join(os.tmpdir(), name);
    const found = processId && (await fs.lstat(folder).catch(() => undefined));
    if (!found || found.uid !== (process.getuid?.() ?? found.uid)) continue;
    if (!mayUseScratch(Number(processId)) || found.mtimeMs < Date.now() - STALE_MS)
      await fs.rm(folder, WHOLE);
  }
}
