// Temporary folders. They hold other systems' passwords, so none is left behind.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DAY } from '../core/duration';

const PREFIX = 'perseid-import-';
const own = new Set<string>();

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export function removeScratch(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true });
  own.delete(folder);
}

function removeOwn(): void {
  own.forEach(removeScratch);
}

/** Removes what a process that was killed has left. In a container, that process had the number of this one. */
export function sweepScratch(): void {
  try {
    for (const name of fs.readdirSync(os.tmpdir()).filter((each) => each.startsWith(PREFIX))) {
      const folder = path.join(os.tmpdir(), name);
      const owner = parseInt(name.slice(PREFIX.length));
      const { uid, mtimeMs } = fs.lstatSync(folder);
      if (own.has(folder) || !(owner > 0) || uid !== (process.getuid?.() ?? uid)) continue;
      if (owner === process.pid || !isRunning(owner) || Date.now() - mtimeMs > DAY) removeScratch(folder);
    }
  } catch {
    // Another process swept at the same time, or there is no temporary folder, which the next import will report.
  }
}

export function makeScratch(): string {
  sweepScratch();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), `${PREFIX}${process.pid}-`));
  process.off('exit', removeOwn).on('exit', removeOwn);
  own.add(folder);
  return folder;
}
