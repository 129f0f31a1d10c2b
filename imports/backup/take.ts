import { rmSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Db } from 'mongodb';
import { newId } from '../db/ids';
import { Refusal } from '../core/errors';
import { syncFolder } from '../storage/folder';
import { contentsOf } from './contents';
import { looksLikeBackup, writeEntries } from './file';
import { inspectBackup, type Inspection } from './inspect';
import { explainFileError, withFile } from './paths';
import { KeptChanging } from './source';

const MAX_ATTEMPTS = 3;

/** Gives the real path to write to. An older backup may be replaced, but a mistyped name must not destroy another file. */
export async function checkDestination(name: string): Promise<string> {
  const folder = path.dirname(name);
  // With the trailing separator, the check also fails if `folder` is a file.
  await fs.access(folder + path.sep, fs.constants.W_OK).catch(explainFileError(folder));
  const existing = await fs.stat(name).catch(() => undefined);
  if (!existing) return name;
  if (!(await withFile(name, async (file) => existing.size === 0 || looksLikeBackup(file))))
    throw new Refusal('invalid', `${name} exists and is not a backup, so it is left alone.`);
  return fs.realpath(name);
}

async function writeWhole(database: Db, name: string, warn: (sentence: string) => void): Promise<Inspection> {
  const folder = path.dirname(name);
  const partial = path.join(folder, `.perseid-${newId()}.partial`);
  const discard = (): void => rmSync(partial, { force: true });
  const file = await fs.open(partial, 'wx+', 0o600).catch(explainFileError(folder));
  process.once('exit', discard);
  try {
    await writeEntries(file, contentsOf(database, warn));
    await file.sync();
    const inspection = await inspectBackup(file);
    await fs.rename(partial, name);
    await syncFolder(folder);
    return inspection;
  } finally {
    await file.close();
    discard();
    process.off('exit', discard);
  }
}

/** The file `name` is replaced only once the new backup has been read back and verified. */
export async function takeBackup(
  database: Db,
  name: string,
  warn: (sentence: string) => void,
): Promise<Inspection> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await writeWhole(database, name, warn);
    } catch (error) {
      if (!(error instanceof KeptChanging)) throw error;
      const cause = `The database changed while it was read (${error.message}).`;
      if (attempt === MAX_ATTEMPTS) throw new Error(`${cause} No backup was written.`);
      warn(`${cause} Starting again.`);
    }
  }
}
