// Installs and builds what is missing. Plain JavaScript, because it runs before anything is installed or built.
// All of its words go to standard error, since standard output is for the command's result.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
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
  const hash = hashOfLock();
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
    const shell = process.platform === 'win32';
    if (spawnSync('npm', ['install', ...flags], { cwd: root, stdio: ['ignore', 2, 2], shell }).status !== 0)
      throw new Error('npm could not install the dependencies; its message is above.');
  });
}

/** The bundler runs in a process of its own, so that the server does not keep its memory. @param {string[]} parts */
export function buildIfNeeded(parts) {
  const [output, sources] = [path.join(root, '.build'), hashSources()];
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
