import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { cleanEnvironment } from '../support/cli';
import { until } from '../support/wait';

export const ROOT = process.env.PERSEID_ROOT;
export const UNDER_METEOR = process.env.PERSEID_RUNTIME === 'meteor';

const groups = new Set();
const folders = [];

function killGroup(pid, signal) {
  try {
    process.kill(-pid, signal);
    return true;
  } catch {
    return false;
  }
}

/** The mongod of a server that was killed may still be closing, and make a file meanwhile. */
function removeFolder(folder, tries = 5) {
  try {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
  } catch (error) {
    if (tries === 1) throw error;
    removeFolder(folder, tries - 1);
  }
}

process
  .on('SIGINT', () => process.exit(130))
  .on('exit', () => {
    for (const pid of groups) killGroup(pid, 'SIGKILL');
    for (const folder of folders) removeFolder(folder);
  });

function allProcesses() {
  const columns = 'pgid=,ppid=,pid=,stat=,args=';
  const { stdout } = spawnSync('ps', ['-A', '-ww', '-o', columns], { encoding: 'utf8' });
  return [...stdout.matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z\s]\S* +(.*)$/gm)].map(
    ([, group, parent, pid, command]) => ({
      group: Number(group),
      parent: Number(parent),
      pid: Number(pid),
      command,
    }),
  );
}

/** The running processes, as `{ pid, command }`, of the group that `launch` made and of the groups that it has started. */
export function processesOf({ child }) {
  const all = allProcesses();
  const members = all.filter(({ group }) => group === child.pid).map(({ pid }) => pid);
  const started = all.filter(({ parent }) => members.includes(parent)).map(({ group }) => group);
  return all.filter(({ group }) => group === child.pid || started.includes(group));
}

/** The running processes that name `folder` on their command line, whoever their parent is by now. */
export function processesOn(folder) {
  return allProcesses().filter(({ command }) => command.includes(folder));
}

/** Skips the suite under Meteor, with `reason` in its title. */
export function describeStandalone(title, reason, body) {
  if (UNDER_METEOR) describe.skip(`${title} (skipped under Meteor: ${reason})`, body);
  else describe(title, body);
}

export function temporaryFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'perseid-test-'));
  folders.push(folder);
  return folder;
}

/** Runs a command in the project, in a process group of its own, without the developer's own Perseid settings. */
export function launch(command, parameters, environment = {}, folder = ROOT) {
  const child = spawn(command, parameters, {
    cwd: folder,
    env: { ...cleanEnvironment(), ...environment },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  groups.add(child.pid);
  const running = {
    child,
    output: '',
    hasExited: false,
    exited: new Promise((resolve) => child.on('exit', (code, signal) => resolve(code ?? signal))),
    /** Waits for the `count`th match in the output. */
    async untilOutput(pattern, count = 1, timeout = 240_000) {
      const match = () => [...running.output.matchAll(new RegExp(pattern, 'g'))][count - 1];
      await until(() => match() || running.hasExited, timeout).catch(() => {});
      if (!match()) throw new Error(`${command} did not print ${pattern}:\n${running.output}`);
      return match();
    },
    async stop(signal = 'SIGTERM') {
      killGroup(child.pid, signal);
      await running.exited;
      killGroup(child.pid, 'SIGKILL');
      groups.delete(child.pid);
    },
  };
  child.on('close', () => (running.hasExited = true));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (running.output += chunk));
  return running;
}
