// Each part is a BullMQ job that never ends. Holding its lock is the right to take the part.
import type { Job, Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { SECOND } from '../../core/duration';
import { messageOf } from '../../core/errors';
import { PARTS } from './parts';

/** A dead server's jobs are free again after this, and one more look for stalled jobs. */
const LOCK_MS = 5 * SECOND;
const STALLED_EVERY_MS = SECOND;
const COMMAND_TIMEOUT_MS = 2 * SECOND;

export class JobBoard {
  /** The last thing that went wrong with the connection. */
  fault: string | undefined;
  private readonly jobs = new Map<string, Job>();

  private constructor(
    private readonly server: string,
    private readonly redis: Redis,
    private readonly queue: Queue,
    private readonly worker: Worker,
  ) {
    for (const source of [redis, queue, worker] as NodeJS.EventEmitter[])
      source.on('error', (error: Error) => (this.fault = messageOf(error)));
  }

  /** Returns at once, whether Redis is there or not. The libraries are loaded only by servers that use them. */
  static async open(url: string, name: string, server: string): Promise<JobBoard> {
    const [bullmq, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]);
    const connection = new ioredis.Redis(url, {
      maxRetriesPerRequest: null,
      retryStrategy: () => SECOND / 2,
      // A connection that has gone quiet is dropped, and made anew.
      socketTimeout: LOCK_MS,
      // BullMQ lists workers by this name. It would name only an idle connection, whose loss nobody notices, so name this one.
      connectionName: `bull:${Buffer.from(name).toString('base64')}:w:${server}`,
      // After a fail-over, the old primary stays connected as a replica.
      reconnectOnError: ({ message }) => message.includes('READONLY'),
    });
    const worker = new bullmq.Worker(name, null, {
      connection,
      name: server,
      lockDuration: LOCK_MS,
      stalledInterval: STALLED_EVERY_MS,
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: SECOND,
    });
    const board = new JobBoard(server, connection, new bullmq.Queue(name, { connection }), worker);
    await worker.startStalledCheckTimer();
    return board;
  }

  get held(): string[] {
    return [...this.jobs.keys()];
  }

  /** Renews the locks, puts back any job that Redis has lost, and tells who is there and what is free. */
  survey(): Promise<{ workers: string[]; free: number }> {
    return this.promptly(async () => {
      const { held } = this;
      const tokens = held.map(() => this.server);
      const [lost, { active, isWhole }, clients] = await Promise.all([
        this.worker.extendJobLocks(held, tokens, LOCK_MS),
        this.count(),
        this.queue.getWorkers(),
      ]);
      for (const part of lost) this.jobs.delete(part);
      if (!isWhole) await this.putBack();
      const workers = clients.map(({ rawname = '' }) => rawname.split(':w:')[1] ?? '');
      return { workers, free: PARTS.length - active };
    });
  }

  /** Takes up to `count` jobs that are free. */
  take(count: number): Promise<void> {
    return this.promptly(async () => {
      for (let taken = 0; taken < count; taken++) {
        const job = await this.worker.getNextJob(this.server, { block: false });
        // A job whose data Redis has evicted has nothing left but its id.
        if (!job?.id) return;
        this.jobs.set(job.id, job);
      }
    });
  }

  /** A job that cannot be given back is freed when its lock runs out. */
  async giveBack(parts: string[]): Promise<void> {
    const jobs = parts.flatMap((part) => this.jobs.get(part) ?? []);
    for (const part of parts) this.jobs.delete(part);
    await Promise.allSettled(jobs.map((job) => this.promptly(() => job.moveToWait(this.server))));
  }

  async close(): Promise<void> {
    await this.giveBack(this.held);
    await Promise.allSettled([this.promptly(() => this.worker.close(true))]);
    this.redis.disconnect();
  }

  private async count(): Promise<{ active: number; isWhole: boolean }> {
    const { wait = 0, active = 0 } = await this.queue.getJobCounts('wait', 'active');
    return { active, isWhole: wait + active >= PARTS.length };
  }

  private async putBack(): Promise<void> {
    const jobs = PARTS.map((part) => ({ name: part, data: {}, opts: { jobId: part } }));
    await this.queue.addBulk(jobs);
    if ((await this.count()).isWhole) return;
    // Redis has evicted a list but kept its jobs, which BullMQ skips as duplicates. Remove the unlocked ones and add again.
    await Promise.all(PARTS.map((part) => this.queue.remove(part)));
    await this.queue.addBulk(jobs);
  }

  /** Adds a timeout, since BullMQ would wait for Redis for ever. */
  private async promptly<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.redis.status !== 'ready') throw new Error(this.fault || 'Not connected');
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<never>((_, fail) => {
      timer = setTimeout(() => fail(new Error('No answer')), COMMAND_TIMEOUT_MS);
    });
    return Promise.race([work(), overdue]).finally(() => clearTimeout(timer));
  }
}
