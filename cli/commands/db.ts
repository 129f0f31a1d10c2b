import type { Command } from 'commander';
import { dataFolder } from '../environment';
import { claimAddress, openFolder, runUntilStopped } from '../launch';
import { print, type OutputOptions } from '../output';

async function runDatabase(options: OutputOptions): Promise<void> {
  const { port } = await claimAddress('127.0.0.1');
  process.on('SIGINT', () => process.exit(0)).on('SIGTERM', () => process.exit(0));
  const url = await openFolder(dataFolder(), port);
  print(options, { url }, () => `MONGO_URL=${url}`);
}

export function define(command: Command): void {
  command
    .description('run the database of DATA_DIR alone, on loopback at PORT, and print its MONGO_URL')
    .action((options: OutputOptions) => runUntilStopped(() => runDatabase(options)));
}
