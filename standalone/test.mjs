// `npm test [-- --meteor] [FILE or FOLDER…] [Mocha's --flag=value…]`
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile, nodeBundle } from './bundles.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const SYSTEM_TESTS = path.join(root, 'tests', 'system');

/** @param {string} fileOrFolder */
function testFiles(fileOrFolder) {
  const start = path.resolve(fileOrFolder);
  if (fs.statSync(start).isFile()) return [start];
  const names = fs.readdirSync(start, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith('.test.ts'))
    .sort()
    .map((name) => path.join(start, name));
}

/** Bundles `entries` and runs the one named `start`. @param {Record<string, string[]>} entries @param {string[]} flags */
async function runMocha(entries, flags) {
  const folder = path.join(root, '.build', `test-${process.pid}`);
  try {
    await compile([nodeBundle({ ...entries, database: './standalone/database/process.ts' }, folder)]);
    const mocha = createRequire(import.meta.url).resolve('mocha/bin/mocha.js');
    const start = path.join(folder, 'start.js');
    const parameters = ['--enable-source-maps', mocha, '--exit', '--timeout=30000', ...flags, start];
    const [code] = await once(spawn(process.execPath, parameters, { stdio: 'inherit' }), 'exit');
    return code === 0;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** @param {string[]} parameters @returns {Promise<number>} the exit code */
export async function runTests(parameters) {
  const underMeteor = parameters.includes('--meteor');
  const flags = parameters.filter((each) => each.startsWith('-') && each !== '--meteor');
  const named = parameters.filter((each) => !each.startsWith('-'));
  const files = (named.length > 0 ? named : [path.join(root, 'tests')]).flatMap(testFiles);
  const system = files.filter((file) => file.startsWith(SYSTEM_TESTS));
  const inProcess = files.filter((file) => !system.includes(file));
  Object.assign(process.env, { PERSEID_ROOT: root, PERSEID_RUNTIME: underMeteor ? 'meteor' : 'standalone' });

  const passed = [];
  if (inProcess.length > 0 && underMeteor) {
    passed.push(await runMocha({ start: ['./tests/system/meteor-test.ts'] }, flags));
  } else if (inProcess.length > 0) {
    const tests = ['./standalone/server/globals.ts', ...inProcess, './standalone/server/listen-for-tests.ts'];
    passed.push(await runMocha({ start: ['./standalone/test-setup.ts'], tests }, ['--delay', ...flags]));
  }
  if (system.length > 0) passed.push(await runMocha({ start: system }, flags));
  return passed.length > 0 && passed.every(Boolean) ? 0 : 1;
}
