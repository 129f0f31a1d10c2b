import { SECOND } from '../../core/duration';
import type { Store } from '../../db/store';

/** Half of the checker's FRESH_FOR_MS, so that the hint is renewed before it runs out. */
const REPEAT_AFTER_MS = 30 * SECOND;

/** Tells the engine which monitors someone is looking at, so that it writes each of their checks at once. */
export class Views {
  private told = new Set<string>();
  private clearedAt = 0;

  constructor(private readonly store: Store) {}

  /** It is only a hint, so nobody waits for it and its failure is no error. */
  note(ids: string[]): void {
    if (performance.now() - this.clearedAt > REPEAT_AFTER_MS)
      [this.told, this.clearedAt] = [new Set(), performance.now()];
    const untold = ids.filter((id) => !this.told.has(id));
    for (const id of untold) this.told.add(id);
    this.store.signals.send({ kind: 'viewed', ids: untold }).catch(() => {});
  }
}
