// A real Perseid process, under `npm start` or, with `npm run test:meteor`, under `meteor run`.
import fs from 'node:fs';
import path from 'node:path';
import { restClient, signIn } from '../support/client';
import { freePort } from '../support/servers';
import { until } from '../support/wait';
import { isRunning, launch, startDatabase, temporaryFolder, UNDER_METEOR } from './processes';

export const ADMIN = { username: 'admin', password: 'a test password' };
export const READY = /Perseid is running at (\S+) \(process (\d+)\)/;

export function writeSettings(settings) {
  const file = path.join(temporaryFolder(), 'settings.json');
  fs.writeFileSync(file, Buffer.isBuffer(settings) ? settings : JSON.stringify(settings));
  return file;
}

/** Without `settings`, it runs with the shipped settings.json. Meteor allows one at a time in a checkout. */
export async function startPerseid({
  settings,
  environment = {},
  underMeteor = UNDER_METEOR,
  port = 0,
} = {}) {
  port ||= await freePort();
  const database = underMeteor && !environment.MONGO_URL ? await startDatabase() : undefined;
  const settingsFile = settings ? writeSettings(settings) : 'settings.json';
  const env = {
    ADMIN_USERNAME: ADMIN.username,
    ADMIN_PASSWORD: ADMIN.password,
    ...(underMeteor
      ? { RSPACK_DEVSERVER_PORT: String(await freePort()), MONGO_URL: database?.url }
      : { PORT: String(port), DATA_DIR: temporaryFolder() }),
    ...environment,
  };
  const start = () =>
    underMeteor
      ? launch('meteor', ['run', '--port', `127.0.0.1:${port}`, '--settings', settingsFile], env)
      : launch('node', ['standalone/run.mjs', 'start', '--settings', settingsFile], env);

  const perseid = {
    process: start(),
    environment: env,
    settingsFile,
    root: '',
    pid: 0,
    admin: undefined,
    /** Ends the server process with `signal`, calls `meanwhile`, and has it started again on the same data. */
    async restart(signal, meanwhile = async () => {}) {
      process.kill(perseid.pid, signal);
      await until(() => !isRunning(perseid.pid));
      // Meteor's tool outlives its app, and waits for a file to change.
      await (underMeteor ? perseid.process.stop() : perseid.process.exited);
      try {
        await meanwhile();
      } finally {
        perseid.process = start();
      }
      await ready();
    },
    async stop() {
      await perseid.process.stop();
      await database?.stop();
    },
  };

  async function ready() {
    const [, root, pid] = await perseid.process.untilOutput(READY);
    Object.assign(perseid, { root: root.replace(/\/$/, ''), pid: Number(pid) });
    await until(async () => (await restClient(perseid.root).request('/healthz')).status === 200);
    if (env.ADMIN_USERNAME) perseid.admin ??= await signIn(perseid.root, ADMIN);
  }

  await ready().catch(async (error) => {
    await perseid.stop();
    throw error;
  });
  return perseid;
}
