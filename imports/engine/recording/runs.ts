import { SECOND } from '../../core/duration';
import type { Period } from '../../core/uptime';
import type { RunDocument } from '../../db/documents';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';

/** A longer silence means that the process was frozen, the machine slept or the clock was set. */
const MAX_SILENCE_MS = 10 * SECOND;

export type Run = Period & Pick<RunDocument, 'setBack'>;

/** Records when Perseid was running, so that the time between counts as unknown. */
export class RunLog {
  private unwritten: RunDocument[] = [];

  mark(now = new Date()): void {
    const current = this.unwritten.at(-1);
    const silence = current ? now.getTime() - current.to.getTime() : Infinity;
    if (current && silence >= 0 && silence <= MAX_SILENCE_MS) current.to = now;
    else
      this.unwritten.push({
        _id: newId(),
        from: now,
        to: now,
        ...(silence < -SECOND && { setBack: -silence }),
      });
  }

  async write(store: Store): Promise<void> {
    for (const run of [...this.unwritten]) {
      const { _id, ...period } = run;
      await store.runs.updateOne({ _id }, { $set: period }, { upsert: true });
      if (this.unwritten.length > 1 && run.to === period.to) this.unwritten.shift();
    }
  }
}

/** A run that was marked a moment ago is still going on. One that ends in the future is from before the clock was set back. */
export async function runsWithin(store: Store, { from, to }: Period, now: number): Promise<Run[]> {
  const overlapping = { to: { $gte: new Date(from - MAX_SILENCE_MS) }, from: { $lt: new Date(to) } };
  const justNow = { $gte: new Date(now - MAX_SILENCE_MS), $lte: new Date(now + MAX_SILENCE_MS) };
  const [runs, newest] = await Promise.all([
    store.runs.find(overlapping).toArray(),
    store.runs.findOne({ to: justNow }, { sort: { to: -1 } }),
  ]);
  return runs.map((run) => ({
    from: run.from.getTime(),
    to: Math.max(run.to.getTime(), run._id === newest?._id ? now : 0),
    setBack: run.setBack,
  }));
}
