// What the environment says about folders and addresses, read in the same way by every command.
import net from 'node:net';
import path from 'node:path';
import { wrongUsage } from './errors';

const { env } = process;

/** The checkout, or the installed package. The bundle lies in .build/node/. */
export const projectRoot = path.join(__dirname, '..', '..');

/** Resolves a path that the user gave. npm runs scripts in the project's folder, and puts the user's in INIT_CWD. */
export function fromUser(name: string): string {
  return path.resolve((process.cwd() === projectRoot && env.INIT_CWD) || '.', name);
}

export function dataFolder(): string {
  return env.DATA_DIR ? fromUser(env.DATA_DIR) : path.resolve('data');
}

export interface Address {
  port: number;
  host: string;
  rootUrl: string;
}

export function readAddress(): Address {
  const [port, host] = [Number(env.PORT || '3000'), env.BIND_IP || '127.0.0.1'];
  if (!Number.isInteger(port) || port < 1 || port > 65_535)
    throw wrongUsage(`PORT is "${env.PORT}", but must be a number from 1 to 65535.`);
  const shown = ['0.0.0.0', '::'].includes(host) ? 'localhost' : net.isIPv6(host) ? `[${host}]` : host;
  const rootUrl = env.ROOT_URL || `http://${shown}:${port}`;
  if (!/^https?:\/\//.test(rootUrl) || !URL.canParse(rootUrl))
    throw wrongUsage('ROOT_URL must be a URL that starts with http:// or https://.');
  return { port, host, rootUrl };
}
