// Batched writes and other processes bypass Meteor's own observers, so publications poll.
import { isDeepStrictEqual } from 'node:util';
import type { ChangeListener } from 'meteor-rpc';
import type { Log } from '../core/log';
import { Loop } from '../jobs/loop';
import { createMutex } from '../jobs/mutex';
import { LOOPS } from '../jobs/table';

type Fields = Record<string, unknown>;

/** A field that is gone is given as undefined, which DDP sends as "cleared". */
function changedFields(before: Fields, after: Fields): Fields {
  const names = Object.keys({ ...before, ...after }).filter(
    (name) => !isDeepStrictEqual(before[name], after[name]),
  );
  return Object.fromEntries(names.map((name) => [name, after[name]]));
}

/** One query, polled for any number of subscribers, who are told only what changed. */
export class LiveQuery {
  private readonly listeners = new Set<ChangeListener>();
  private readonly exclusively = createMutex();
  private readonly loop: Loop;
  private documents = new Map<string, Fields>();
  private loadedAt = -Infinity;
  private holders = 0;

  constructor(
    name: string,
    log: Log,
    private readonly load: () => Promise<{ _id: string }[]>,
    private readonly onUnused: () => void,
  ) {
    this.loop = new Loop({ ...LOOPS.publish, name: `Publishing ${name}` }, log, () =>
      this.refresh(LOOPS.publish.every / 2),
    );
  }

  /** Gives the listener the present documents, and then their changes, until the returned function is called. */
  async join(listener: ChangeListener): Promise<() => void> {
    const leave = (): void => {
      this.listeners.delete(listener);
      if (--this.holders > 0) return;
      this.onUnused();
      void this.loop.stop();
    };
    this.holders++;
    await this.refresh().catch((error: unknown) => {
      leave();
      throw error;
    });
    for (const [id, fields] of this.documents) listener.added(id, fields);
    this.listeners.add(listener);
    this.loop.wake();
    return leave;
  }

  /** Resolves once listeners have seen a result that is at most `maxAge` older than this call. */
  refresh(maxAge = 0): Promise<void> {
    const oldest = performance.now() - maxAge;
    return this.exclusively(async () => {
      const started = performance.now();
      if (this.loadedAt >= oldest) return;
      this.show(new Map((await this.load()).map(({ _id, ...fields }) => [_id, fields])));
      this.loadedAt = started;
    });
  }

  private show(documents: Map<string, Fields>): void {
    const tell = (say: (listener: ChangeListener) => void): void => this.listeners.forEach(say);
    for (const id of this.documents.keys()) if (!documents.has(id)) tell((listener) => listener.removed(id));
    for (const [id, fields] of documents) {
      const before = this.documents.get(id);
      const changes = before && changedFields(before, fields);
      if (!changes) tell((listener) => listener.added(id, fields));
      else if (Object.keys(changes).length > 0) tell((listener) => listener.changed(id, changes));
    }
    this.documents = documents;
  }
}
