// A lock among servers. It lies in a document of `meta`, so one write both proves that it is held and records progress there.
import { setTimeout as sleep } from 'node:timers/promises';
import type { UpdateFilter } from 'mongodb';
import { newId } from './ids';
import { formatsOf, type FormatDocument, type Formats } from './migrations/format';
import type { Store } from './store';

/** The document whose lock every edit of a stored thing takes. */
export const EDITING = 'editing';

const BEATS_PER_LEASE = 10;

class LockLost extends Error {
  constructor() {
    super('Another process has taken over the database.');
  }
}

export class Lock {
  private readonly lost = new AbortController();
  private readonly timer: NodeJS.Timeout;

  private constructor(
    private readonly formats: Formats,
    private readonly _id: string,
    private readonly holder: string,
    leaseMs: number,
  ) {
    // A failed beat is harmless, since the lease lasts for ten.
    const beat = (): void => void this.write({ $inc: { 'lock.beat': 1 } }).catch(() => {});
    this.timer = setInterval(beat, leaseMs / BEATS_PER_LEASE);
  }

  /**
   * Takes the lock if the document stays as it was `seen`: at once if it is free, and after `leaseMs` without a beat
   * if it is held. Otherwise gives nothing. The wait is on this process's clock, so the servers' need not agree.
   */
  static async take(formats: Formats, seen: FormatDocument, leaseMs: number): Promise<Lock | undefined> {
    const absent = { $exists: false };
    const unchanged = { _id: seen._id, version: seen.version ?? absent, lock: seen.lock ?? absent };
    const deadline = performance.now() + (seen.lock ? leaseMs : 0);
    while (performance.now() < deadline) {
      await sleep(leaseMs / BEATS_PER_LEASE / 2);
      if (!(await formats.findOne(unchanged))) return undefined;
    }
    const holder = newId();
    const { matchedCount } = await formats.updateOne(unchanged, { $set: { lock: { holder, beat: 0 } } });
    return matchedCount === 1 ? new Lock(formats, seen._id, holder, leaseMs) : undefined;
  }

  /** Waits for the lock in the document `_id`, which is made if it is missing. */
  static async waitFor(store: Store, _id: string, leaseMs: number): Promise<Lock> {
    const formats = formatsOf(store);
    let lock = await Lock.take(formats, { _id }, leaseMs);
    while (!lock) {
      const seen = await formats.findOneAndUpdate({ _id }, { $setOnInsert: { _id } }, { upsert: true });
      lock = await Lock.take(formats, seen ?? { _id }, leaseMs);
    }
    return lock;
  }

  get signal(): AbortSignal {
    return this.lost.signal;
  }

  /** Changes the lock's document, or throws `LockLost`. */
  async write(update: UpdateFilter<FormatDocument>): Promise<void> {
    const { matchedCount } = await this.formats.updateOne(
      { _id: this._id, 'lock.holder': this.holder },
      update,
    );
    // Do not consult the signal here: if this write released the lock, a concurrent beat may have aborted it.
    if (matchedCount === 1) return;
    this.lost.abort(new LockLost());
    throw this.signal.reason;
  }

  async release(): Promise<void> {
    clearInterval(this.timer);
    // If this fails, the lock expires by itself. Throwing would hide the error that led here.
    await this.write({ $unset: { lock: true } }).catch(() => {});
  }
}
