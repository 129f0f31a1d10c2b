// Runs another's program so that it cannot outlive this process, even after kill -9.
import { spawn } from 'node:child_process';
import os from 'node:os';
import readline from 'node:readline';
import type { EngineProcess } from './engine';

/**
 * The kernel closes the shell's input when this process ends, however it ends. Then the shell stops the program,
 * waits for it, and removes a folder. A shell does this in less memory than Node, and survives `killall node`.
 */
const SCRIPT = `
folder=$1; shift
exec 3<&0
"$@" 3<&- &
program=$!
trap '' TERM PIPE
trap 'wait $program; command -p rm -rf "$folder"; exit' USR1
{ read -r _ <&3; kill -USR1 $$; kill -TERM 0; } >/dev/null 2>&1 &
watcher=$!
wait $program; status=$?
kill -KILL $watcher
exit $status`;

/** A shell reports a signal as this plus its number. */
const SIGNAL_BASE = 128;

interface TetherOptions {
  /** Removed once the program has been closed, but not if it ends by itself. */
  folder: string;
  environment: NodeJS.ProcessEnv;
  onLine: (line: string) => void;
}

export interface Tethered extends EngineProcess {
  /** Ends the program and all that it has started, at once. */
  kill(): void;
}

function causeOf(code: number | null): string {
  const signal = Object.entries(os.constants.signals).find(([, number]) => SIGNAL_BASE + number === code);
  return signal?.[0] ?? String(code);
}

export function tether(command: string[], { folder, environment, onLine }: TetherOptions): Tethered {
  // In a process group of its own: Ctrl+C reaches the whole of ours, and the app still has results to write.
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'perseid-tether', folder, ...command], {
    detached: true,
    env: environment,
  });
  for (const input of [shell.stdout, shell.stderr]) readline.createInterface({ input }).on('line', onLine);
  let isRunning = true;
  const ended = new Promise<string>((resolve) => {
    shell.once('error', (error) => resolve(error.message));
    shell.once('close', (code, signal) => resolve(signal ?? causeOf(code)));
  }).finally(() => (isRunning = false));
  return {
    ended,
    close() {
      shell.stdin.destroy();
      return isRunning;
    },
    kill() {
      try {
        if (isRunning && shell.pid) process.kill(-shell.pid, 'SIGKILL');
      } catch {
        // The whole group has just ended.
      }
    },
  };
}
