import { performance } from 'node:perf_hooks';
import { messageOf } from '../core/errors';
import type { Log } from '../core/log';
import type { Idleness } from './idleness';
import type { Job } from './table';

/** Between two portions of background work, so that checks keep their timing. */
export const BREATHER_MS = 50;

/** Rolling up an hour of 10,000 monitors takes about 1,000 portions, which at this pace is a quarter of an hour. */
const BUSY_BREATHER_MS = 800;

/** For work that can wait. The returned function gives a long pause if the process was mostly busy since its last call. */
export function patientBreather(): () => number {
  let before = performance.eventLoopUtilization();
  return () => {
    const { utilization } = performance.eventLoopUtilization(before);
    before = performance.eventLoopUtilization();
    return utilization > 0.5 ? BUSY_BREATHER_MS : BREATHER_MS;
  };
}

/** One round of a job. It may return how long to wait before the next, if that is less than the usual pause. */
export type Round = () => Promise<number | void>;

/** Runs `work` again and again, never twice at once. A failure is logged when it starts and when it ends. */
export class Loop {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private again = false;
  private stopped = false;
  private failing = false;

  constructor(
    private readonly job: Job,
    private readonly log: Log,
    private readonly work: Round,
    private readonly idleness?: Idleness,
  ) {}

  get isFailing(): boolean {
    return this.failing;
  }

  /** Starts a round now, or right after the one under way. */
  wake(): void {
    if (this.stopped) return;
    // While the database is away, being woken by every check would make this a busy loop.
    if (this.running) this.again = true;
    else if (!this.failing) this.start();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
  }

  private start(): void {
    clearTimeout(this.timer);
    this.running = this.round().then((pause) => {
      this.running = undefined;
      if (!this.stopped) this.timer = setTimeout(() => this.start(), this.again && !this.failing ? 0 : pause);
      this.again = false;
    });
  }

  private usualPause(): number {
    const { every, idle } = this.job;
    if (!idle || !this.idleness?.isIdle) return every;
    this.idleness.onWake(this);
    return idle;
  }

  private async round(): Promise<number> {
    try {
      // Start the work only once `running` is set, or a wake from inside it would start a second round.
      const pause = await Promise.resolve().then(this.work);
      if (this.failing) this.log.info({}, `${this.job.name} works again`);
      this.failing = false;
      return Math.max(0, Math.min(pause ?? Infinity, this.usualPause()));
    } catch (error) {
      if (!this.failing)
        this.log.error({ cause: messageOf(error) }, `${this.job.name} failed, and will keep trying`);
      this.failing = true;
      return Math.min(this.job.every, 1000);
    }
  }
}
