/*
 * Background work is found by polling the database, and on an idle server that polling is nearly all of its CPU.
 * So whatever may have made work stirs the process, and once nothing has for a while, the loops look less often.
 * A stir is only a hint: work that another program writes into the database is still found, a little later.
 */
import { SECOND } from '../core/duration';
import { oncePer } from '../core/memo';
import type { Store } from '../db/store';

const BEGINS_AFTER_MS = 5 * SECOND;

export class Lull {
  /** How many have come from this process. */
  stirs = 0;
  private stirredAt: number;
  private readonly sleepers = new Set<{ wake(): void }>();

  constructor(private readonly now: () => number = () => performance.now()) {
    this.stirredAt = now();
  }

  get isOn(): boolean {
    return this.now() - this.stirredAt > BEGINS_AFTER_MS;
  }

  /** To be called after the write, so that a loop which it wakes finds what was written. */
  stir(): void {
    this.stirs++;
    this.end();
  }

  /** For a stir that comes from another server, and is not to be passed on. */
  end(): void {
    this.stirredAt = this.now();
    for (const sleeper of this.sleepers) sleeper.wake();
    this.sleepers.clear();
  }

  wakeAtEnd(sleeper: { wake(): void }): void {
    this.sleepers.add(sleeper);
  }
}

/** The one that all users of a store share. */
export const lullOf = oncePer<Store, Lull>(() => new Lull());
