/*
 * Background work is found by polling the database, and on an idle server that polling is nearly all of its CPU.
 * So whatever may have made work wakes the process. After a while without a wake it is idle, and the jobs poll less.
 * Waking is only a hint: work that another program writes into the database is still found, a little later.
 */
import { SECOND } from '../core/duration';

const IDLE_AFTER_MS = 5 * SECOND;

export class Idleness {
  /** How often this process has woken itself. */
  wakes = 0;
  private wokenAt: number;
  private readonly sleepers = new Set<{ wake(): void }>();

  constructor(private readonly now: () => number = () => performance.now()) {
    this.wokenAt = now();
  }

  get isIdle(): boolean {
    return this.now() - this.wokenAt > IDLE_AFTER_MS;
  }

  wake(): void {
    this.wakes++;
    this.wakeForOther();
  }

  /** Another server has woken. This is not counted, or the two would keep each other awake. */
  wakeForOther(): void {
    this.wokenAt = this.now();
    for (const sleeper of this.sleepers) sleeper.wake();
    this.sleepers.clear();
  }

  /** Wakes `sleeper` once, when the process next wakes. */
  onWake(sleeper: { wake(): void }): void {
    this.sleepers.add(sleeper);
  }
}
