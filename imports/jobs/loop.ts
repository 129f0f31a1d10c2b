import { performance } from 'node:perf_hooks';
import { messageOf } from '../core/errors';
import type { Log } from '../core/log';
import type { Lull } from './idleness';

/** Between two portions of background work, so that checks keep their timing. */
export const BREATHER_MS = 50;

/** Rolling up an hour of 10,000 monitors takes about 1,000 portions, which at this pace is a quarter of an hour. */
const BUSY_BREATHER_MS = 800;

const RESTING_PAUSE_MS = 15_000;

/** For work that can wait. The returned function gives a long pause if the process was mostly busy since its last call. */
export function patientBreather(): () => number {
  let before = performance.eventLoopUtilization();
  return () => {
    const { utilization } = performance.eventLoopUtilization(before);
    before = performance.eventLoopUtilization();
    return utilization > 0.5 ? BUSY_BREATHER_MS : BREATHER_MS;
  };
}

/** Runs `work` again and again, never twice at once. A failure is logged when it starts and when it ends. */
export class Loop {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private again = false;
  private stopped = false;
  private failing = false;
  private rest: { lull: Lull; pauseMs: number } | undefined;

  /** `work` may return how long to wait before the next round, if that is less than its usual pause. */
  constructor(
    private readonly name: string,
    private readonly pauseMs: number,
    private readonly log: Log,
    private readonly work: () => Promise<number | void>,
  ) {}

  get isFailing(): boolean {
    return this.failing;
  }

  /** Makes `pauseMs` the usual pause during a lull. */
  restingIn(lull: Lull, pauseMs = RESTING_PAUSE_MS): this {
    this.rest = { lull, pauseMs };
    return this;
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
    if (!this.rest?.lull.isOn) return this.pauseMs;
    this.rest.lull.wakeAtEnd(this);
    return this.rest.pauseMs;
  }

  private async round(): Promise<number> {
    try {
      // Not before `running` is set, or a wake from inside the work would start a second round.
      const pause = await Promise.resolve().then(this.work);
      if (this.failing) this.log.info({}, `${this.name} works again`);
      this.failing = false;
      return Math.max(0, Math.min(pause ?? Infinity, this.usualPause()));
    } catch (error) {
      if (!this.failing)
        this.log.error({ cause: messageOf(error) }, `${this.name} failed, and will keep trying`);
      this.failing = true;
      return Math.min(this.pauseMs, 1000);
    }
  }
}
