import type { Check } from '../core/check';
import type { State } from '../core/status';
import type { Tally } from '../core/tally';
import type { Period } from '../core/uptime';

export interface StateChange {
  at: number;
  state: State;
  reason: string;
}

/** A small part of a monitor's past. Each list is in order, and goes on where the last portion's ended. */
export interface Portion {
  checks: Omit<Check, 'certificate'>[];
  /** Hours and days in UTC of which only sums are left. They hold none of `checks`. */
  summaries: (Period & { tally: Tally })[];
  changes: StateChange[];
  /** Nothing is known yet of the time after this. */
  knownUntil: number;
  /** How many of the source's `checks` it took in. */
  read: number;
}

export interface History {
  /** The single checks that the source holds. */
  checks: number;
  /** The hours and days of which it holds only sums. */
  summaries: number;
  oldest?: Date;
  newest?: Date;
  /** By the monitor's key. */
  monitors: Map<string, { checks: number; newest: number; read(): Iterable<Portion> }>;
}
