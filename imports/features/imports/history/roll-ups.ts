import { getOrAdd, inPortions } from '../../../core/collections';
import { DAY, HOUR } from '../../../core/duration';
import { Tally } from '../../../core/tally';
import { floorTo, type Period } from '../../../core/uptime';
import type { Store } from '../../../db/store';
import { KEEP_HOURS_MS } from '../../../engine/history/roll-up';
import type { Portion } from '../../../importers/history';

const PER_WRITE = 200;

/** Tallies by their start. */
type Tallies = Map<number, Tally>;

function tallyAt(tallies: Tallies, start: number): Tally {
  return getOrAdd(tallies, start, () => new Tally());
}

/** Makes the hours and days of one monitor's imported history, holding only the last few in memory. */
export class RollUpWriter {
  private readonly hours: Tallies = new Map();
  private readonly days: Tallies = new Map();

  /** The hours from `rawFrom` on get their single checks through the usual roll-up. */
  constructor(
    private readonly store: Store,
    private readonly monitorId: string,
    private readonly missing: Period,
    private readonly rawFrom: number,
  ) {}

  async add({ checks, summaries }: Portion): Promise<void> {
    let latest = 0;
    for (const { from, to, tally } of summaries.filter((summary) => summary.to <= this.missing.to)) {
      if (to - from === HOUR) this.hours.set(from, tally);
      tallyAt(this.days, floorTo(from, DAY)).merge(tally.toStored());
      latest = from;
    }
    for (const check of checks) {
      const time = check.fired.getTime();
      if (time >= this.missing.to) break;
      if (time < this.rawFrom) tallyAt(this.hours, floorTo(time, HOUR)).add(check);
      tallyAt(this.days, floorTo(time, DAY)).add(check);
      latest = Math.max(latest, time);
    }
    if (this.hours.size + this.days.size >= PER_WRITE) await this.finish(latest);
  }

  /** Writes the hours and days that have ended by `time`. */
  async finish(time = Infinity): Promise<void> {
    const oldestHour = floorTo(Date.now() - KEEP_HOURS_MS, DAY);
    const hours = this.take(this.hours, HOUR, time).filter(([start]) => start >= oldestHour);
    const bookkeeping = {
      taken: { $ifNull: ['$taken', { $literal: {} }] },
      revision: { $add: [{ $ifNull: ['$revision', 0] }, 1] },
    };
    await this.write('hours', hours, bookkeeping);
    await this.write('days', this.take(this.days, DAY, time));
  }

  private take(tallies: Tallies, size: number, time: number): [number, Tally][] {
    const ended = [...tallies].filter(([start]) => start + size <= time);
    for (const [start] of ended) tallies.delete(start);
    return ended.filter(([start, tally]) => start + size > this.missing.from && tally.checks > 0);
  }

  /** A stored roll-up with more checks is kept: the source has pruned some since an earlier import. */
  private async write(collection: 'hours' | 'days', tallies: [number, Tally][], others = {}): Promise<void> {
    for (const portion of inPortions(tallies, PER_WRITE)) {
      const writes = portion.map(([start, tally]) => {
        const larger = {
          $cond: [{ $gte: ['$tally.checks', tally.checks] }, '$tally', { $literal: tally.toStored() }],
        };
        const filter = { _id: { monitorId: this.monitorId, start: new Date(start) } };
        return { updateOne: { filter, update: [{ $set: { tally: larger, ...others } }], upsert: true } };
      });
      await this.store[collection].bulkWrite(writes, { ordered: false });
    }
  }
}
