// What the `meteor` tool does before the app's own code runs.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import net from 'node:net';
import { abort } from '../standalone/abort';
import { adviceOn } from '../standalone/database/choice';
import { startDatabase } from '../standalone/database/supervisor';
import { readAddress, type Address } from './environment';
import { note } from './output';

const { env } = process;

/**
 * Puts the address into the environment, where the app reads it, and makes sure that the port is free. A second
 * start by mistake must fail here, before it applies its settings to a shared database.
 */
export async function claimAddress(onlyHost?: string): Promise<Address> {
  const address = readAddress();
  Object.assign(env, { PORT: String(address.port), BIND_IP: address.host, ROOT_URL: address.rootUrl });
  const trial = net.createServer();
  await once(trial.listen({ port: address.port, host: onlyHost ?? address.host }), 'listening');
  await once(trial.close(), 'close');
  return address;
}

/** Starts the folder's database for a server, and gives its MONGO_URL. */
export async function openFolder(dataFolder: string, port?: number): Promise<string> {
  const url = await startDatabase(dataFolder, port);
  const advice = adviceOn(dataFolder);
  if (advice) note(advice);
  return url;
}

export async function launchApp(settings: string, dataFolder: string): Promise<void> {
  // The database is a child process, and would fail to start with a variable as long as the settings of 10,000 monitors.
  delete env.METEOR_SETTINGS;
  env.MONGO_URL ||= await openFolder(dataFolder);
  env.METEOR_SETTINGS = settings;
  createRequire(__filename)('./server.js');
}

/** The action of a command that runs until a signal ends it. */
export async function runUntilStopped(start: () => Promise<void>): Promise<never> {
  await start().catch(abort);
  return new Promise(() => {});
}
