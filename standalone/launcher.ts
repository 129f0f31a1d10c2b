// `npm start`, `npm run demo` and `npm run db`: does what the `meteor` tool does before the app's own code runs.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import net from 'node:net';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { resetPassword } from '../cli/reset-password';
import { startDemoTargets } from '../demo/targets';
import { abort } from './abort';
import { reachDatabase, startDatabase } from './database/supervisor';
import { checkSettings, readSettings } from './settings-file';

const USAGE = `Usage: npm start [-- --settings FILE] | npm run demo | npm run db | npm run reset-password -- USERNAME
Environment: PORT, BIND_IP, ROOT_URL, MONGO_URL, MAIL_URL, METEOR_SETTINGS, DATA_DIR, ADMIN_USERNAME, ADMIN_PASSWORD`;

const { env } = process;

/** npm changes to the project's folder, but the user's paths are from where they stood. */
function fromUser(name: string): string {
  return path.resolve(env.INIT_CWD ?? '.', name);
}

function settleAddress(): { port: number; host: string } {
  const [port, host] = [Number((env.PORT ||= '3000')), (env.BIND_IP ||= '127.0.0.1')];
  if (!Number.isInteger(port) || port < 1 || port > 65_535)
    throw new Error(`PORT is "${env.PORT}", but must be a number from 1 to 65535.`);
  const shown = ['0.0.0.0', '::'].includes(host) ? 'localhost' : net.isIPv6(host) ? `[${host}]` : host;
  env.ROOT_URL ||= `http://${shown}:${port}`;
  if (!/^https?:\/\//.test(env.ROOT_URL) || !URL.canParse(env.ROOT_URL))
    throw new Error('ROOT_URL must be a URL that starts with http:// or https://.');
  return { port, host };
}

function chooseSettings(file: string | undefined): string {
  if (file) return readSettings(fromUser(file));
  if (env.METEOR_SETTINGS) return checkSettings(env.METEOR_SETTINGS, 'METEOR_SETTINGS');
  return readSettings(path.join(__dirname, '..', '..', 'settings.json'));
}

/** Found out before the app starts, since a second start by mistake must not apply its settings to a shared database. */
async function requireFree(address: net.ListenOptions): Promise<void> {
  const trial = net.createServer();
  await once(trial.listen(address), 'listening');
  await once(trial.close(), 'close');
}

async function launch(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      settings: { type: 'string' },
      help: { type: 'boolean' },
      'remove-two-factor': { type: 'boolean' },
    },
  });
  const [command, ...extra] = positionals;
  if (values.help) return console.log(USAGE);
  const username = command === 'reset-password' ? (extra.shift() ?? '') : undefined;
  if (extra.length > 0) throw new Error(`"${extra[0]}" is not understood.\n${USAGE}`);
  const address = settleAddress();
  let dataFolder = env.DATA_DIR ? fromUser(env.DATA_DIR) : path.resolve('data');
  if (username !== undefined) {
    const [mongoUrl, rootUrl = ''] = [env.MONGO_URL || (await reachDatabase(dataFolder)), env.ROOT_URL];
    await resetPassword({
      mongoUrl,
      rootUrl,
      username,
      removeTwoFactor: values['remove-two-factor'] === true,
    });
    process.exit(0);
  }
  await requireFree(command === 'db' ? { ...address, host: '127.0.0.1' } : address);

  if (command === 'db') {
    process.on('SIGINT', () => process.exit(0)).on('SIGTERM', () => process.exit(0));
    return console.log(`MONGO_URL=${await startDatabase(dataFolder, address.port)}`);
  }
  if (command === 'demo') {
    // The demo's settings would archive the monitors of a real database.
    delete env.MONGO_URL;
    dataFolder += '-demo';
  }
  const settings =
    command === 'demo' ? JSON.stringify(await startDemoTargets()) : chooseSettings(values.settings);
  delete env.METEOR_SETTINGS;
  env.MONGO_URL ||= await startDatabase(dataFolder);
  env.METEOR_SETTINGS = settings;
  createRequire(__filename)('./server.js');
}

launch().catch(abort);
