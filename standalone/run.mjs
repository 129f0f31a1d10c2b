// The entry of every npm script. Plain JavaScript, because it runs before anything is installed or built.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { stopWithNpm } from './parent.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));

function installIfNeeded() {
  const lock = fs.readFileSync(path.join(root, 'package-lock.json'));
  const wanted = createHash('sha256').update(lock).digest('hex');
  const stamp = path.join(root, 'node_modules', '.perseid-installed');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted) return;

  // An install that is cut short must not pass for the one before it.
  fs.rmSync(stamp, { force: true });
  console.log('Installing dependencies…');
  const flags = '--include=dev --ignore-scripts --no-save --no-audit --no-fund --loglevel=error'.split(' ');
  const shell = process.platform === 'win32';
  if (spawnSync('npm', ['install', ...flags], { cwd: root, stdio: 'inherit', shell }).status !== 0) {
    throw new Error('npm could not install the dependencies; its message is above.');
  }
  fs.writeFileSync(stamp, wanted);
}

/** The bundler runs in a process of its own, so that the server does not keep its memory. */
function buildIfNeeded() {
  const build = spawnSync(process.execPath, [path.join(root, 'standalone', 'build.mjs')], {
    stdio: 'inherit',
  });
  if (build.status !== 0) throw new Error('The build failed; its message is above.');
}

try {
  const [command, ...parameters] = process.argv.slice(2);
  if (!process.features.require_module) {
    throw new Error(`Perseid needs Node 20.19, 22.12 or later. This is ${process.version}.`);
  }
  // Before the slow steps, during which npm may be killed too.
  if (command !== 'test') stopWithNpm();
  installIfNeeded();
  if (command === 'test') {
    const { runTests } = await import('./test.mjs');
    process.exitCode = await runTests(parameters);
  } else {
    buildIfNeeded();
    createRequire(import.meta.url)(path.join(root, '.build', 'node', 'launcher.js'));
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
