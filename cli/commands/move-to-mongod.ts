import type { Command } from 'commander';
import { forcedEngine } from '../../standalone/database/choice';
import { filesOf, readRecord } from '../../standalone/database/folder';
import { moveToMongod } from '../../standalone/database/move';
import { dataFolder } from '../environment';
import { CommandError, EXIT, wrongUsage } from '../errors';
import { note, print, type OutputOptions } from '../output';

async function move(options: OutputOptions): Promise<void> {
  const folder = dataFolder();
  const record = readRecord(folder);
  if (!record) throw new CommandError(EXIT.unreachable, `There is no database in ${folder}. Set DATA_DIR.`);
  if (record.engine === 'mongod') {
    const { version } = record;
    return print(options, { moved: false, version }, () => `${folder} is on mongod ${version} already.`);
  }
  if (forcedEngine() === 'embedded')
    throw wrongUsage(
      'DATABASE_ENGINE is embedded, so Perseid would refuse the moved folder. Unset it first.',
    );
  const result = await moveToMongod(folder, record, note);
  const oldData = filesOf(folder, 'embedded');
  const amount = `${result.documents} documents and ${result.indexes} indexes in ${result.collections} collections`;
  print(options, { moved: true, ...result, oldData }, () =>
    [
      `Moved ${folder} to mongod ${result.version}, and verified ${amount}.`,
      `The old data stays in ${oldData}. Delete that once Perseid runs well.`,
    ].join('\n'),
  );
}

export function define(command: Command): void {
  command
    .description('move DATA_DIR from the embedded engine to mongod, verify it, and keep the old data')
    .action(move);
}
