// Runs Node processes side by side, and reports so that the failures come last.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import { stripVTControlCharacters } from 'node:util';

/** @typedef {{ title: string, parameters: string[], environment?: object, needs?: Job[], follows?: Job }} Job */
/** @typedef {{ passed: boolean, output: string }} Outcome */

/** Tests spend about half of their time waiting. More than this would starve those that have deadlines. */
const AT_ONCE = Math.min(2 * os.availableParallelism(), 8);
const RECAP_LINES = 80;

/** @param {Job} job @param {'inherit' | 'pipe'} stdio @returns {Promise<Outcome>} */
async function run({ parameters, environment }, stdio) {
  const child = spawn(process.execPath, parameters, { env: { ...process.env, ...environment }, stdio });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding('utf8').on('data', (text) => (output += text));
  const [code] = await once(child, 'close');
  return { passed: code === 0, output: stripVTControlCharacters(output) };
}

/** In CI, a job that passed gets one line. @param {Job} job @returns {Promise<Outcome>} */
async function runAndReport(job) {
  const start = performance.now();
  const { passed, output } = await run(job, 'pipe');
  const counts = output.match(/(?<=^ +)\d+ (passing|pending|failing)/gm) ?? [];
  const facts = [...counts, `${Math.round((performance.now() - start) / 1000)} s`];
  console.log(`${passed ? '✔' : '✖'} ${job.title}: ${facts.join(', ')}`);
  if (!passed || (!process.env.CI && counts.length > 0)) console.log(output);
  return { passed, output };
}

/** Mocha's list of failures, or else the last words of the process. @param {string} output */
function recap(output) {
  const lines = output.trimEnd().split('\n');
  const first = lines.findIndex((line) => /^ +\d+ failing/.test(line));
  return (first < 0 ? lines.slice(-RECAP_LINES) : lines.slice(first, first + RECAP_LINES)).join('\n');
}

/**
 * Starts the jobs in their order, as far as that allows: a job waits for the one that it `follows` to end, and for
 * those that it `needs` to pass. @param {Job[]} jobs @returns {Promise<boolean>} whether all passed
 */
export async function runJobs(jobs) {
  if (jobs.length === 1 && jobs[0]) return (await run(jobs[0], 'inherit')).passed;
  /** @type {Map<Job, Outcome>} */
  const outcomes = new Map();
  const [waiting, running] = [new Set(jobs), new Set()];
  /** @param {Job} job */
  const isReady = ({ needs = [], follows }) =>
    needs.every((need) => outcomes.get(need)?.passed) && (!follows || outcomes.has(follows));

  do {
    for (const job of [...waiting].filter(isReady).slice(0, AT_ONCE - running.size)) {
      waiting.delete(job);
      const ending = runAndReport(job).then((outcome) => {
        outcomes.set(job, outcome);
        running.delete(ending);
      });
      running.add(ending);
    }
    await Promise.race(running);
  } while (running.size > 0 || [...waiting].some(isReady));

  const failures = [...outcomes].filter(([, { passed }]) => !passed);
  for (const { title } of waiting) console.log(`✖ ${title}: not run, since a step before it failed`);
  for (const [{ title }, { output }] of failures) console.log(`\n✖ ${title}\n${recap(output)}`);
  console.log(`\n${outcomes.size - failures.length} of ${jobs.length} parts passed.`);
  return failures.length === 0;
}
