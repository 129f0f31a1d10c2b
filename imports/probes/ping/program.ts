// ICMP needs a privilege that the system's ping program has and Node has not.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { SECOND } from '../../core/duration';
import type { Deadline } from '../deadline';
import { codeOf, explain, Failure } from '../failure';
import { PACKET_GAP_MS } from './schema';

const MAX_OUTPUT_LENGTH = 64 * 1024;
/** Ping is interrupted this long before the deadline, or a fifth of the time left, to print its totals. */
const MAX_REPORT_MS = 500;

function cannotRun(why: string): Failure {
  return new Failure('own-fault', `${why}, so the check could not run`, 'unknown');
}

function explainStart(error: unknown): Failure {
  if (codeOf(error) === 'ENOENT') return cannotRun("Perseid's machine has no ping program");
  if (['EACCES', 'EPERM'].includes(codeOf(error))) return cannotRun('Perseid may not start the ping program');
  return explain(error, 'ping');
}

function commandFor(address: string, count: number, wait: number): [string, string[]] {
  const common = ['-n', '-c', String(count), '-i', String(PACKET_GAP_MS / SECOND)];
  if (process.platform === 'win32') throw cannotRun('Perseid cannot ping from Windows');
  if (process.platform === 'linux')
    return ['ping', [...common, '-W', String(Math.ceil(wait / SECOND)), address]];
  return [isIPv6(address) ? 'ping6' : 'ping', [...common, address]];
}

/** All that ping prints about `address`, which must be an IP address and so cannot pass for an option. */
export async function runPing(address: string, count: number, deadline: Deadline): Promise<string> {
  deadline.waitingFor('ping-timeout', 'The ping program gave no result', 'unknown');
  const [program, options] = commandFor(address, count, deadline.remaining);
  let output = '';
  try {
    const child = spawn(program, options, {
      env: { PATH: process.env.PATH, LC_ALL: 'C' },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    await once(child, 'spawn');
    const patience = deadline.remaining - Math.min(MAX_REPORT_MS, deadline.remaining / 5);
    const timer = setTimeout(() => child.kill('SIGINT'), patience);
    // A signal that cannot be delivered is reported as an error, which may come after the check.
    child.on('error', () => {});
    deadline.defer(() => {
      clearTimeout(timer);
      child.kill('SIGKILL');
    });
    for (const stream of [child.stdout, child.stderr]) {
      // The totals come last, so it is the end that is kept.
      stream.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-MAX_OUTPUT_LENGTH)));
      deadline.defer(() => stream.destroy());
    }
    await once(child, 'close');
  } catch (error) {
    throw explainStart(error);
  }
  return output;
}
