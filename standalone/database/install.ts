// conda-forge's mongod, in the user's cache. An install is made in a folder of its own, and counts only once a link
// points to it. A rename would not do, since conda writes the path of an environment into its files.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { messageOf } from '../../imports/core/errors';
import type { Engine } from './engine';
import { mongodAt } from './mongod';
import { findOnPath } from './programs';
import { tether } from './tether';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];
const LIMIT_MS = 10 * 60_000;
/** Far above the limit, so that no install that is under way is taken for abandoned. */
const ABANDONED_AFTER_MS = 60 * 60_000;

export interface InstallOptions {
  environment: NodeJS.ProcessEnv;
  report: (sentence: string) => void;
  /** For all installers together. */
  limitMs?: number;
}

function linkFor(series: string, { XDG_CACHE_HOME }: NodeJS.ProcessEnv): string {
  const usual = process.platform === 'darwin' ? path.join('Library', 'Caches') : '.cache';
  return path.resolve(XDG_CACHE_HOME || path.join(os.homedir(), usual), 'perseid', `mongod-${series}`);
}

function mongodIn(folder: string): Promise<Engine> {
  return mongodAt(path.join(folder, 'env', 'bin', 'mongod'));
}

function remove(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

/** Gives nothing if there is none, or if it no longer runs. */
export async function installedMongod(
  series: string,
  environment: NodeJS.ProcessEnv,
): Promise<Engine | undefined> {
  try {
    return await mongodIn(linkFor(series, environment));
  } catch {
    return undefined;
  }
}

/** An install that is stopped clears up after itself, so these are from a power cut or the like. */
function removeAbandoned(link: string): void {
  const linked = fs.realpathSync(link);
  const cache = fs.realpathSync(path.dirname(link));
  for (const folder of fs.readdirSync(cache).map((name) => path.join(cache, name))) {
    if (folder === linked || !path.basename(folder).startsWith(`${path.basename(link)}-`)) continue;
    const changedAt = fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - changedAt > ABANDONED_AFTER_MS) remove(folder);
  }
}

async function runInstaller(
  command: string[],
  folder: string,
  environment: NodeJS.ProcessEnv,
  limit: AbortSignal,
): Promise<void> {
  // The downloads go into our folder too, so that none is left half-done in the user's own conda.
  const packages = path.join(folder, 'packages');
  let lastWords = '';
  const installer = tether(command, {
    folder,
    environment: { ...environment, CONDA_PKGS_DIRS: packages, CONDA_REGISTER_ENVS: 'false' },
    onLine: (line) => (lastWords = line.trim() || lastWords),
  });
  limit.addEventListener('abort', installer.kill);
  const cause = await installer.ended;
  if (limit.aborted) throw new Error('it took too long');
  if (cause !== '0') throw new Error(lastWords || `it ended with ${cause}`);
  remove(packages);
}

/** Of two installs at once, the first to finish is kept. */
async function publish(folder: string, link: string): Promise<void> {
  try {
    fs.symlinkSync(path.basename(folder), link);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    if (await mongodIn(link).catch(() => undefined)) return remove(folder);
    remove(link);
    return publish(folder, link);
  }
}

async function installWith(
  installer: string,
  series: string,
  { environment, report }: InstallOptions,
  limit: AbortSignal,
): Promise<Engine> {
  const link = linkFor(series, environment);
  report(`Installing mongod ${series} from conda-forge into ${link}, with ${installer}. This happens once…`);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  const folder = fs.mkdtempSync(`${link}-`);
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  const command = [installer, 'create', ...flags, '--prefix', path.join(folder, 'env'), `mongodb=${series}`];
  try {
    await runInstaller(command, folder, environment, limit);
    await mongodIn(folder);
    await publish(folder, link);
  } catch (error) {
    remove(folder);
    throw error;
  }
  removeAbandoned(link);
  return mongodIn(link);
}

/** Tries each installer on PATH, and reports why one fails. Gives nothing if none succeeds. */
export async function installMongod(series: string, options: InstallOptions): Promise<Engine | undefined> {
  const limit = AbortSignal.timeout(options.limitMs ?? LIMIT_MS);
  for (const name of INSTALLERS) {
    const installer = findOnPath(name, options.environment);
    if (!installer || limit.aborted) continue;
    try {
      return await installWith(installer, series, options, limit);
    } catch (error) {
      options.report(`${name} could not install mongod: ${messageOf(error)}`);
    }
  }
  return undefined;
}
