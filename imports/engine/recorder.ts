import type { AnyBulkWriteOperation } from 'mongodb';
import type { Check } from '../core/check';
import type { Log } from '../core/log';
import { rankOf } from '../core/status';
import { packCheck, writeChecks, type PackedCheck } from './check-store';
import type { MonitorDocument } from './documents';
import { Loop } from './loop';
import type { Mutex } from './mutex';
import type { Store } from './store';
import type { Tracked } from './tracked';

const FLUSH_EVERY_MS = 500;
const BATCH_SIZE = 1000;
/** Five minutes of 10,000 monitors at 5 seconds. */
const MAX_WAITING_CHECKS = 600_000;

interface Listeners {
  /** These monitors' writes may have lost to someone else's. */
  onConflict: (ids: string[]) => void;
  onTransitions: () => void;
}

/** Writes checks in batches, and a change of state at once. What cannot be written waits. */
export class Recorder {
  private checks: PackedCheck[] = [];
  private readonly changed = new Set<Tracked>();
  private readonly statusLoop: Loop;
  private readonly checkLoop: Loop;
  private flushedAt = 0;

  constructor(
    private readonly store: Store,
    private readonly log: Log,
    private readonly exclusively: Mutex,
    private readonly listeners: Listeners,
  ) {
    this.statusLoop = new Loop('Writing states', FLUSH_EVERY_MS, log, () => this.flushStatuses());
    this.checkLoop = new Loop('Writing checks', FLUSH_EVERY_MS, log, () => this.flushChecks());
    this.statusLoop.wake();
    this.checkLoop.wake();
  }

  get isFailing(): boolean {
    return this.statusLoop.isFailing;
  }

  record(monitor: Tracked, check?: Check): void {
    if (check) this.checks.push(packCheck(monitor._id, check));
    if (this.checks.length > MAX_WAITING_CHECKS) {
      this.checks = this.checks.slice(MAX_WAITING_CHECKS / 10);
      this.log.warn({ dropped: MAX_WAITING_CHECKS / 10 }, 'The oldest unwritten checks were dropped');
    }
    this.changed.add(monitor);
    if (monitor.unwritten.length > 0) this.statusLoop.wake();
  }

  /** Writes out all that is waiting. */
  async stop(): Promise<void> {
    await Promise.all([this.statusLoop.stop(), this.checkLoop.stop()]);
    this.flushedAt = 0;
    await Promise.all([this.flushStatuses(), this.flushChecks()]);
  }

  private async flushChecks(): Promise<void> {
    for (let remaining = this.checks.length; remaining > 0; remaining -= BATCH_SIZE) {
      const batch = this.checks.splice(0, Math.min(remaining, BATCH_SIZE));
      await writeChecks(this.store, batch).catch((error: unknown) => {
        this.checks.unshift(...batch);
        throw error;
      });
    }
  }

  /** Between the regular flushes, only monitors with a transition are written. */
  private async flushStatuses(): Promise<number> {
    const isRegular = performance.now() - this.flushedAt >= FLUSH_EVERY_MS - 5;
    if (isRegular) this.flushedAt = performance.now();
    const waiting = [...this.changed].filter((monitor) => isRegular || monitor.unwritten.length > 0);
    while (waiting.length > 0) {
      const batch = waiting.splice(0, BATCH_SIZE);
      for (const monitor of batch) this.changed.delete(monitor);
      await this.exclusively(() => this.writeStatuses(batch)).catch((error: unknown) => {
        for (const monitor of batch) this.changed.add(monitor);
        throw error;
      });
    }
    return this.flushedAt + FLUSH_EVERY_MS - performance.now();
  }

  private async writeStatuses(monitors: Tracked[]): Promise<void> {
    const writes = monitors.map((monitor) => ({
      monitor,
      base: monitor.stored,
      version: monitor.version,
      pending: [...monitor.unwritten],
    }));
    const operations = writes.map(
      ({ monitor, base, version, pending }): AnyBulkWriteOperation<MonitorDocument> => {
        const $set = { ...monitor.progress, rank: rankOf(monitor.status), version };
        const update = {
          $set,
          ...(!$set.certificate && { $unset: { certificate: true as const } }),
          ...(pending.length > 0 && { $push: { pending: { $each: pending } } }),
        };
        return { updateOne: { filter: { _id: monitor._id, 'version._id': base._id }, update } };
      },
    );
    const { matchedCount } = await this.store.monitors.bulkWrite(operations, { ordered: false });
    if (writes.some(({ pending }) => pending.length > 0)) this.listeners.onTransitions();
    if (matchedCount < writes.length) return this.listeners.onConflict(monitors.map(({ _id }) => _id));
    for (const { monitor, version, pending } of writes) {
      monitor.stored = version;
      monitor.unwritten = monitor.unwritten.filter((each) => !pending.includes(each));
    }
  }
}
