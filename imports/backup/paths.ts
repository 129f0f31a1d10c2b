import fs, { type FileHandle } from 'node:fs/promises';
import { Refusal } from '../core/errors';

const CAUSES: Record<string, string> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'is not a folder, or not in one',
  EACCES: 'is closed to this user',
  EPERM: 'is closed to this user',
  EROFS: 'is read-only',
};

export function explainFileError(name: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    const cause = CAUSES[error.code ?? ''];
    throw cause ? new Refusal('invalid', `${name} ${cause}.`) : error;
  };
}

/** A backup is read twice, so a pipe will not do. */
export async function withFile<Result>(
  name: string,
  work: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const found = await fs.stat(name).catch(explainFileError(name));
  if (!found.isFile())
    throw new Refusal(
      'invalid',
      `${name} is ${found.isDirectory() ? 'a folder, not a' : 'not a plain'} file.`,
    );
  const file = await fs.open(name).catch(explainFileError(name));
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}
