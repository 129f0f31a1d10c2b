import path from 'node:path';
import type { Command } from 'commander';
import { checkSettings, readSettings } from '../../standalone/settings-file';
import { dataFolder, fromUser, projectRoot } from '../environment';
import { claimAddress, launchApp, runUntilStopped } from '../launch';

const ENVIRONMENT = `
Environment: PORT, BIND_IP, ROOT_URL, MONGO_URL, MAIL_URL, METEOR_SETTINGS, DATA_DIR,
DATABASE_ENGINE, MONGOD, ADMIN_USERNAME, ADMIN_PASSWORD, HTTP_FORWARDED_COUNT, LOG_LEVEL`;

function chooseSettings(file: string | undefined): string {
  if (file) return readSettings(fromUser(file));
  if (process.env.METEOR_SETTINGS) return checkSettings(process.env.METEOR_SETTINGS, 'METEOR_SETTINGS');
  return readSettings(path.join(projectRoot, 'settings.json'));
}

async function serve(settingsFile: string | undefined): Promise<void> {
  await claimAddress();
  await launchApp(chooseSettings(settingsFile), dataFolder());
}

export function define(command: Command): void {
  command
    .description('run Perseid, as `npm start` does')
    .option('--settings <file>', 'the settings file, in place of the one that Perseid comes with')
    .addHelpText('after', ENVIRONMENT)
    .action(({ settings }: { settings?: string }) => runUntilStopped(() => serve(settings)));
}
