import { formatDuration } from '../core/duration';
import { Failure } from './failure';

/** The time that one check or delivery has, and what must be let go of when it is over. */
export class Deadline {
  private readonly endsAt: number;
  private cleanUps: (() => void)[] | undefined = [];
  private code = 'timeout';
  private missing = 'No result';
  private state: 'down' | 'unknown' = 'down';

  constructor(readonly timeout: number) {
    this.endsAt = performance.now() + timeout;
  }

  get remaining(): number {
    return Math.max(0, this.endsAt - performance.now());
  }

  get isOver(): boolean {
    return this.cleanUps === undefined;
  }

  /** Says what a timeout would mean from now on. " within 10 s" is added to `missing`. */
  waitingFor(code: string, missing: string, state: 'down' | 'unknown' = 'down'): void {
    this.state = state;
    this.code = code;
    this.missing = missing;
  }

  /** Runs `cleanUp` when the work ends, in time or not. Every socket, timer and process is registered here. */
  defer(cleanUp: () => void): void {
    if (this.cleanUps) this.cleanUps.push(cleanUp);
    else cleanUp();
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    const expired = new Promise<never>((_, reject) => {
      const expire = (): void =>
        reject(new Failure(this.code, `${this.missing} within ${formatDuration(this.timeout)}`, this.state));
      // Timers run before I/O, so one more turn lets a reply that is already here count.
      const timer = setTimeout(() => setImmediate(expire), this.timeout);
      this.defer(() => clearTimeout(timer));
    });
    try {
      return await Promise.race([work(), expired]);
    } finally {
      const cleanUps = this.cleanUps ?? [];
      this.cleanUps = undefined;
      for (const cleanUp of cleanUps) cleanUp();
    }
  }
}
