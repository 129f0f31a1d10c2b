// Installs and builds what is missing. Plain JavaScript, because it runs before anything is installed or built.
// All of its words go to standard error, since standard output is for the command's result.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = path.resolve(fileURLToPath(new URL('..', import.meta.url)));
/** npm leaves the lock file out of a package. */
export const isCheckout = fs.existsSync(path.join(root, 'package-lock.json'));
const SOURCES = ['client', 'server', 'imports', 'standalone', 'demo', 'cli'];

/** @param {string} stamp @param {string} wanted @param {() => void} work */
function unlessStamped(stamp, wanted, work) {
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted) return;
  // Work that is cut short must not pass for the work before it.
  fs.rmSync(stamp, { force: true });
  work();
  fs.writeFileSync(stamp, wanted);
}

function hashOfLock() {
  return createHash('sha256').update(fs.readFileSync(path.join(root, 'package-lock.json')));
}

function hashSources() {
  const hash = isCheckout ? hashOfLock() : createHash('sha256');
  hash.update(fs.readFileSync(path.join(root, 'package.json')));
  for (const folder of SOURCES) {
    const entries = fs.readdirSync(path.join(root, folder), { recursive: true, withFileTypes: true });
    const files = entries
      .filter((entry) => entry.isFile())
      .map((entry) => path.join(entry.parentPath, entry.name));
    for (const file of files.sort()) hash.update(path.relative(root, file)).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

export function installIfNeeded() {
  unlessStamped(path.join(root, 'node_modules', '.perseid-installed'), hashOfLock().digest('hex'), () => {
    console.error('Installing dependencies…');
    const flags = '--include=dev --ignore-scripts --no-save --no-audit --no-fund --loglevel=error'.split(' ');
    // `npm install --global` hands its settings down to the scripts that it runs.
    flags.push('--global=false', '--location=project', '--dry-run=false');
    const shell = process.platform === 'win32';
    if (spawnSync('npm', ['install', ...flags], { cwd: root, stdio: ['ignore', 2, 2], shell }).status !== 0)
      throw new Error('npm could not install the dependencies; its message is above.');
  });
}

/** The bundler runs in a process of its own, so that the server does not keep its memory. @param {string} output @param {string[]} parts */
function buildIfNeeded(output, parts) {
  const sources = hashSources();
  for (const part of parts) {
    unlessStamped(path.join(output, `${part}.sha256`), sources, () => {
      console.error(part === 'client' ? 'Building the interface…' : 'Building…');
      const builder = path.join(root, 'standalone', 'build.mjs');
      if (spawnSync(process.execPath, [builder, output, part], { stdio: ['ignore', 2, 2] }).status !== 0)
        throw new Error('The build failed; its message is above.');
    });
  }
  return output;
}

/** @param {string} target @param {string} link */
function linkIfMissing(target, link) {
  if (fs.existsSync(target) && !fs.existsSync(link)) fs.symlinkSync(target, link, 'junction');
}

/** A folder of the user's own that looks like the package, to a bundle that lies in it. */
function mirrorInCache() {
  const cache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
  const outer = path.join(cache, 'perseid', createHash('sha256').update(root).digest('hex').slice(0, 16));
  const mirror = path.join(outer, 'package');
  try {
    fs.mkdirSync(mirror, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new Error(
      `Perseid has yet to be built, and cannot write to ${cache}. Set XDG_CACHE_HOME to a folder where it can.`,
      { cause: error },
    );
  }
  // The dependencies are inside a global package, and beside a local one.
  linkIfMissing(path.dirname(root), path.join(outer, 'node_modules'));
  for (const name of ['node_modules', 'client', 'private'])
    linkIfMissing(path.join(root, name), path.join(mirror, name));
  fs.writeFileSync(path.join(mirror, 'settings.json'), fs.readFileSync(path.join(root, 'settings.json')));
  return mirror;
}

/** Gives the folder that holds a build of `parts`. @param {string[]} parts */
export function prepare(parts) {
  const own = path.join(root, '.build');
  if (isCheckout) {
    installIfNeeded();
    return buildIfNeeded(own, parts);
  }
  if (parts.every((part) => fs.existsSync(path.join(own, `${part}.sha256`)))) return own;
  // With --ignore-scripts, npm packs the sources alone.
  return buildIfNeeded(path.join(mirrorInCache(), '.build'), parts);
}
