// `npm test [-- --meteor | --both] [FILE or FOLDER…] [Mocha's --flag=value…]`
// The tests inside the server are one job for each runtime, and each file of tests/system/ is another.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile, nodeBundle } from './bundles.mjs';
import { runJobs } from './test-jobs.mjs';

/** @typedef {import('./test-jobs.mjs').Job} Job */
/** @typedef {{ inProcess: string[], system: string[], flags: string[], isEverything: boolean, isBoth: boolean }} Selection */

const root = fileURLToPath(new URL('..', import.meta.url));
const SYSTEM_TESTS = path.join(root, 'tests', 'system');
const MOCHA = createRequire(import.meta.url).resolve('mocha/bin/mocha.js');
/** Under Meteor these have servers of both kinds, so with `--both` they run only there. */
const MIXED = /cluster\.test\.ts$/;
/** To keep CI short, a whole run with `--both` leaves these to `npm start`. */
const ONCE = /(agents|proxied)\.test\.ts$/;
const RUNTIME_FLAGS = ['--meteor', '--both'];

const output = path.join(root, '.build', `test-${process.pid}`);
/** Outside the project, whose node_modules would make up for whatever the bundle lacks. */
const meteorOutput = path.join(os.tmpdir(), `perseid-bundle-${process.pid}`);

/** What is to be bundled, by name. Each job adds its own. @type {Record<string, string[]>} */
const entries = { database: ['./standalone/database/process.ts'] };

/** Jobs that each built the app as they needed it would overwrite one another's files. @type {Job} */
const build = { title: 'build', parameters: [path.join(root, 'standalone', 'run.mjs'), 'build'] };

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

/** @param {string[]} parameters @returns {Selection} */
function select(parameters) {
  const named = parameters.filter((each) => !each.startsWith('-'));
  const files = (named.length > 0 ? named : [path.join(root, 'tests')]).flatMap(testFiles);
  return {
    inProcess: files.filter((file) => !file.startsWith(SYSTEM_TESTS)),
    system: files.filter((file) => file.startsWith(SYSTEM_TESTS)),
    flags: parameters.filter((each) => each.startsWith('-') && !RUNTIME_FLAGS.includes(each)),
    isEverything: named.length === 0,
    isBoth: parameters.includes('--both'),
  };
}

/** @param {'standalone' | 'meteor'} runtime @param {string} file @param {string[]} flags @returns {Job} */
function mochaJob(runtime, file, flags = []) {
  // Flat, since a bundle finds the project two folders above itself.
  const name = path.relative(SYSTEM_TESTS, file).replace(/\.ts$/, '').replace(/[\\/]/g, '-');
  entries[name] = [file];
  const bundle = path.join(output, `${name}.js`);
  return {
    title: `${name} (${runtime})`,
    parameters: ['--enable-source-maps', MOCHA, '--exit', '--timeout=60000', ...flags, bundle],
    environment: { PERSEID_RUNTIME: runtime },
    needs: [build],
  };
}

/** @param {Selection} selection @returns {Job[]} */
function standaloneJobs({ inProcess, system, flags, isBoth }) {
  const own = system.filter((file) => !isBoth || !MIXED.test(file));
  const jobs = own.map((file) => mochaJob('standalone', file, flags));
  if (inProcess.length === 0) return jobs;
  entries.tests = ['./standalone/server/globals.ts', ...inProcess, './standalone/server/listen-for-tests.ts'];
  const inside = mochaJob('standalone', path.join(root, 'standalone', 'test-setup.ts'), [
    '--delay',
    ...flags,
  ]);
  return [{ ...inside, title: 'inside the server (standalone)' }, ...jobs];
}

/** `meteor node` would stay between the tests and a server's signals, and takes seconds to start. */
export function findMeteorsNode() {
  const { status, stdout } = spawnSync('meteor', ['node', '-p', 'process.execPath'], { encoding: 'utf8' });
  if (status !== 0) throw new Error('These tests need a working `meteor` on PATH.');
  return stdout.trim().split('\n').at(-1);
}

/** PERSEID_BUNDLE may name a bundle that is built already. @param {Selection} selection @returns {Job[]} */
function meteorJobs({ inProcess, system, flags, isEverything }) {
  const toolJob = (/** @type {string} */ name) => mochaJob('meteor', path.join(SYSTEM_TESTS, 'meteor', name));
  const bundling =
    system.length > 0 && !process.env.PERSEID_BUNDLE ? [{ ...toolJob('bundle.ts'), needs: [] }] : [];
  process.env.PERSEID_METEOR_NODE = findMeteorsNode();
  process.env.PERSEID_BUNDLE ||= path.join(meteorOutput, 'bundle');
  process.env.MOCHA_GREP = flags.find((flag) => flag.startsWith('--grep='))?.slice('--grep='.length) ?? '';

  /** Meteor's tool can do one thing at a time in a project. @type {Job[]} */
  const tool = [...bundling];
  if (inProcess.length > 0) tool.push({ ...toolJob('meteor-test.ts'), follows: tool.at(-1) });
  if (isEverything) tool.push({ ...toolJob('meteor-run.ts'), follows: tool.at(-1) });
  const own = system.filter((file) => !process.env.PERSEID_BOTH || !ONCE.test(file));
  const servers = own.map((file) => ({ ...mochaJob('meteor', file, flags), needs: [build, ...bundling] }));
  return [...tool, ...servers];
}

/** @param {string[]} parameters @returns {Promise<number>} the exit code */
export async function runTests(parameters) {
  const selection = select(parameters);
  process.env.PERSEID_ROOT = root;
  if (selection.isBoth && selection.isEverything) process.env.PERSEID_BOTH = '1';
  const jobs = [
    ...(parameters.some((each) => RUNTIME_FLAGS.includes(each)) ? meteorJobs(selection) : []),
    ...(parameters.includes('--meteor') ? [] : standaloneJobs(selection)),
  ];
  if (jobs.length === 0) throw new Error('There is no test file there.');
  process
    .on('SIGINT', () => process.exit(130))
    .on('exit', () => {
      for (const folder of [output, meteorOutput]) fs.rmSync(folder, { recursive: true, force: true });
    });
  await compile([nodeBundle(entries, output)]);
  return (await runJobs(jobs.length === 1 ? jobs : [build, ...jobs])) ? 0 : 1;
}
