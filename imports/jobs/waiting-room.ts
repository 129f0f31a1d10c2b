// A rate limit bounds one caller's requests. This bounds the sum of all, for work that would crowd out checks and alerts.
import { getOrAdd } from '../core/collections';
import { SECOND } from '../core/duration';
import { Refusal } from '../core/errors';

const PATIENCE_MS = 30 * SECOND;

interface Limits {
  /** What the pieces of work are, in the plural, for a refusal. */
  noun: string;
  atOnce: number;
  /** Less than `atOnce` keeps a place free for the others. */
  atOnceForEach: number;
  waitingForEach: number;
  patienceMs?: number;
}

interface Line {
  running: number;
  waiting: Set<() => void>;
}

/** Runs a few pieces of work at once. Callers take turns, so that one with a long line delays the others little. */
export class WaitingRoom {
  /** By caller, with the one that has waited longest for a turn first. */
  private readonly lines = new Map<string, Line>();
  private running = 0;

  constructor(private readonly limits: Limits) {}

  async run<Result>(caller: string, work: () => Promise<Result>): Promise<Result> {
    const { noun, waitingForEach } = this.limits;
    const line = getOrAdd(this.lines, caller, () => ({ running: 0, waiting: new Set<() => void>() }));
    if (line.waiting.size >= waitingForEach)
      throw new Refusal(
        'too-many-requests',
        `${waitingForEach} ${noun} are waiting already. Try again shortly.`,
      );
    await this.turnOf(caller, line);
    try {
      return await work();
    } finally {
      this.running--;
      line.running--;
      this.lines.delete(caller);
      if (line.running + line.waiting.size > 0) this.lines.set(caller, line);
      this.admit();
    }
  }

  private turnOf(caller: string, line: Line): Promise<void> {
    const { noun, patienceMs = PATIENCE_MS } = this.limits;
    return new Promise((resolve, reject) => {
      const start = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        line.waiting.delete(start);
        if (line.running + line.waiting.size === 0) this.lines.delete(caller);
        reject(new Refusal('unavailable', `Perseid is busy with other ${noun}. Try again shortly.`));
      }, patienceMs).unref();
      line.waiting.add(start);
      this.admit();
    });
  }

  /** One piece has come or gone, so at most one can start. */
  private admit(): void {
    if (this.running >= this.limits.atOnce) return;
    for (const line of this.lines.values()) {
      const [start] = line.waiting;
      if (!start || line.running >= this.limits.atOnceForEach) continue;
      line.waiting.delete(start);
      line.running++;
      this.running++;
      return start();
    }
  }
}
