import type { Filter } from 'mongodb';
import { MINUTE } from '../core/duration';
import type { Checker } from './checker';
import type { MonitorDocument } from './documents';
import { editsSince } from './edits';
import type { Mutex } from './mutex';
import type { Store } from './store';
import { WINDOWS_EDITED, type Windows } from './windows';

/** An edit whose writer died before announcing it is found by this comparison. */
const COMPARE_ALL_EVERY_MS = 5 * MINUTE;

/** Keeps the checker's monitors in step with the database. */
export class Follower {
  private seen = 0;
  private comparedAt = -Infinity;
  private readonly wanted = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly checker: Checker,
    private readonly windows: Windows,
    /** Runs reads apart from the recorder's writes, so that a document never lags behind our own last write. */
    private readonly exclusively: Mutex,
  ) {}

  reread(ids: string[]): void {
    for (const id of ids) this.wanted.add(id);
  }

  async catchUp(): Promise<void> {
    // A window opens and closes on time even while the database is away.
    this.applyWindows();
    const { count, ids } = await editsSince(this.store, this.seen);
    const compareAll = !ids || performance.now() - this.comparedAt > COMPARE_ALL_EVERY_MS;
    if (compareAll || ids.includes(WINDOWS_EDITED)) await this.windows.load(this.store);
    this.applyWindows();
    this.reread(compareAll ? await this.findChanged() : ids);
    this.seen = count;

    const wanted = [...this.wanted];
    this.wanted.clear();
    try {
      for (let start = 0; start < wanted.length; start += 1000) {
        await this.exclusively(() => this.read(wanted.slice(start, start + 1000)));
      }
    } catch (error) {
      this.reread(wanted);
      throw error;
    }
  }

  private applyWindows(): void {
    if (!this.windows.update(Date.now())) return;
    for (const monitor of this.checker.monitors.values()) this.checker.applyWindows(monitor);
  }

  private async findChanged(): Promise<string[]> {
    const unpaused: Filter<MonitorDocument> = { shelf: 'active', 'status.state': { $ne: 'paused' } };
    const changed = new Set(this.checker.monitors.keys());
    for await (const { _id, revision, version, beatCount = 0 } of this.store.monitors.find(unpaused, {
      projection: { revision: 1, version: 1, beatCount: 1 },
    })) {
      const known = this.checker.monitors.get(_id);
      const isSame =
        known?.revision === revision &&
        known.stored._id === version._id &&
        (known.progress.beatsSeen ?? 0) === beatCount;
      if (isSame) changed.delete(_id);
      else changed.add(_id);
    }
    this.comparedAt = performance.now();
    return [...changed];
  }

  private async read(ids: string[]): Promise<void> {
    const readAt = Date.now();
    const projection = { pending: 0, watch: 0, effects: 0 };
    const documents = await this.store.monitors.find({ _id: { $in: ids } }, { projection }).toArray();
    const gone = new Set(ids);
    for (const document of documents) {
      gone.delete(document._id);
      this.checker.sync(document, readAt);
    }
    for (const id of gone) this.checker.forget(id);
  }
}
