import type { FileHandle } from 'node:fs/promises';
import type { Command } from 'commander';
import type { Db } from 'mongodb';
import { inspectBackup } from '../../imports/backup/inspect';
import { withFile } from '../../imports/backup/paths';
import { restoreBackup } from '../../imports/backup/restore';
import { withDatabase } from '../database';
import { fromUser } from '../environment';
import { note, print, type OutputOptions } from '../output';

interface Options extends OutputOptions {
  dryRun?: boolean;
}

async function restore(file: FileHandle, options: Options): Promise<void> {
  // Before the database is opened, so that a bad file does not even leave a data folder.
  const backup = await inspectBackup(file);
  const what = `the backup of ${backup.takenAt.toISOString()}`;
  if (options.dryRun)
    return print(options, backup, () => `This is ${what}, and it is whole. Nothing was restored.`);
  const fill = (database: Db): Promise<number> => restoreBackup(database, file, backup, { report: note });
  const documents = await withDatabase(fill, { create: true });
  const amount = `${documents} documents in ${backup.collections.length} collections`;
  print(options, { ...backup, documents }, () => `Restored ${what}: ${amount}.`);
}

export function define(command: Command): void {
  command
    .description('fill an empty DATA_DIR, or an empty database at MONGO_URL, from a backup')
    .argument('<file>')
    .option('--dry-run', 'only check that the file is whole; needs no database')
    .action((name: string, options: Options) => withFile(fromUser(name), (file) => restore(file, options)));
}
