import type { Command } from 'commander';
import { startDemoTargets } from '../../demo/targets';
import { dataFolder } from '../environment';
import { claimAddress, launchApp, runUntilStopped } from '../launch';

async function demo(): Promise<void> {
  await claimAddress();
  // The demo's settings would archive the monitors of a real database.
  delete process.env.MONGO_URL;
  await launchApp(JSON.stringify(await startDemoTargets()), `${dataFolder()}-demo`);
}

export function define(command: Command): void {
  command
    .description('run Perseid with local targets to watch, in a data folder of its own')
    .action(() => runUntilStopped(demo));
}
