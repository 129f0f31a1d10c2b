// A server goes on checking the monitors of a shard that it has lost until the next holder does, so no check is skipped.
import { SECOND } from '../../core/duration';
import type { Store } from '../../db/store';
import type { Checker } from '../checking/checker';
import { partOf, type Holdings } from './parts';

const LOOK_EVERY_MS = SECOND / 2;
/** The next holder puts its lease on a monitor first, and then needs a moment to read and schedule it. */
const OVERLAP_MS = SECOND;
const MAX_WAIT_MS = 15 * SECOND;

interface Passing {
  lostAt: number;
  /** When it was first seen under another lease. */
  takenAt?: number;
}

export class HandOver {
  private readonly passing = new Map<string, Passing>();
  private seenChanges = -1;
  private lookedAt = -Infinity;

  constructor(
    private readonly store: Store,
    private readonly checker: Checker,
    private readonly holdings: Holdings,
  ) {}

  async proceed(now = performance.now()): Promise<void> {
    const { checker, holdings, passing } = this;
    if (holdings.changes !== this.seenChanges) {
      this.seenChanges = holdings.changes;
      for (const id of checker.monitors.keys())
        if (!holdings.has(partOf(id)) && !passing.has(id)) passing.set(id, { lostAt: now });
    }
    for (const [id, { lostAt, takenAt = Infinity }] of passing) {
      const isOurs = holdings.has(partOf(id));
      const isDone = now - takenAt >= OVERLAP_MS && !checker.isBusyWith(id);
      if (!isOurs && (isDone || now - lostAt >= MAX_WAIT_MS)) checker.forget(id);
      if (isOurs || !checker.monitors.has(id)) passing.delete(id);
    }
    if (now - this.lookedAt >= LOOK_EVERY_MS) await this.noteTaken(now);
  }

  private async noteTaken(now: number): Promise<void> {
    const waiting = [...this.passing].filter(([, { takenAt }]) => takenAt === undefined);
    if (waiting.length === 0) return;
    this.lookedAt = now;
    const stored = await this.store.monitors
      .find({ _id: { $in: waiting.map(([id]) => id) } }, { projection: { lease: 1 } })
      .toArray();
    const leases = new Map(stored.map(({ _id, lease }) => [_id, lease]));
    for (const [id, entry] of waiting)
      if (leases.get(id) !== this.checker.monitors.get(id)?.lease) entry.takenAt = now;
  }
}
