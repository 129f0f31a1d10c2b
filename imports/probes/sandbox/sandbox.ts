// Users' regular expressions and JSONata run on worker threads, which can be stopped mid-loop.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import jsonataSource from 'jsonata/jsonata.min.js?raw';
import { formatDuration } from '../../core/duration';
import { quote } from '../../core/text';
import { codeOf, explain, Failure } from '../failure';
import type { ProbeContext } from '../probe';
import workerSource from './worker.js?raw';

const TIME_LIMIT_MS = 1000;
const MEMORY_LIMIT_MB = 128;
const MAX_REMEMBERED = 10_000;

export interface Job {
  /** A pattern gives its first group, or else the whole match. */
  language: 'pattern' | 'jsonata';
  source: string;
  text: string;
}

export interface Evaluation {
  /** Missing if nothing was found. */
  value?: unknown;
  problem?: 'not-json' | 'error';
  message?: string;
}

/** One thread, started on demand, and the jobs that wait for it. */
class Lane {
  waiting = 0;
  private worker: Worker | undefined;
  private tail: Promise<unknown> = Promise.resolve();

  enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
    this.waiting++;
    const result = this.tail.then(work).finally(() => this.waiting--);
    this.tail = result.catch(() => {});
    return result;
  }

  async run(job: Job): Promise<Evaluation> {
    const overrun = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    try {
      const worker = this.worker ?? (await this.start());
      // After a stall of the main thread, one more turn lets a result that is already here count.
      timer = setTimeout(() => setImmediate(() => overrun.abort()), TIME_LIMIT_MS);
      worker.postMessage(job);
      return ((await once(worker, 'message', { signal: overrun.signal })) as [Evaluation])[0];
    } catch (error) {
      void this.worker?.terminate();
      this.worker = undefined;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private async start(): Promise<Worker> {
    const resourceLimits = { maxOldGenerationSizeMb: MEMORY_LIMIT_MB };
    const worker = new Worker(`${jsonataSource}\n;${workerSource}`, {
      eval: true,
      execArgv: [],
      resourceLimits,
    });
    this.worker = worker.on('error', () => {});
    await once(worker, 'message');
    worker.unref();
    return worker;
  }
}

const lanes = [new Lane(), new Lane(), new Lane()];
/** What has overrun once waits in a lane of its own from then on, and holds up nothing else. */
const quarantine = new Lane();
const offenders = new Set<string>();

function explainOverrun(error: unknown, { language, source }: Job): Failure {
  const limit = {
    ABORT_ERR: formatDuration(TIME_LIMIT_MS),
    ERR_WORKER_OUT_OF_MEMORY: `${MEMORY_LIMIT_MB} MB`,
  }[codeOf(error)];
  if (!limit) return explain(error, 'the sandbox');
  if (offenders.size > MAX_REMEMBERED) offenders.clear();
  offenders.add(source);
  const what = language === 'pattern' ? 'pattern' : 'expression';
  return new Failure(
    'expression-limit',
    `The ${what} ${quote(source)} was stopped at its limit of ${limit}`,
    'unknown',
  );
}

export function evaluate(job: Job, { deadline }: ProbeContext): Promise<Evaluation> {
  deadline.waitingFor('expression-limit', `${quote(job.source)} could not be evaluated`, 'unknown');
  const lane = offenders.has(job.source)
    ? quarantine
    : lanes.reduce((best, each) => (each.waiting < best.waiting ? each : best));
  const run = async (on: Lane): Promise<Evaluation> => {
    if (deadline.isOver) return { problem: 'error', message: 'the check was over' };
    return on.run(job).catch((error: unknown) => Promise.reject(explainOverrun(error, job)));
  };
  return lane.enqueue(() => run(lane));
}
