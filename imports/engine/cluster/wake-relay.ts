// What one server writes may be another's work, so a stir on any of them ends the lull of all.
// They watch one counter for that, which costs far less than each of their loops looking for itself.
import { HOUR, SECOND } from '../../core/duration';
import type { Log } from '../../core/log';
import { Loop } from '../../jobs/loop';
import { lullOf } from '../../jobs/idleness';
import type { Store } from '../../db/store';
import type { Roster } from './roster';

const LOOK_EVERY_MS = SECOND / 2;
const COUNTER = { _id: 'stirs' };

export class WakeRelay {
  private readonly loop: Loop;
  private company = '';
  private sent = 0;
  private seen: number | undefined;

  constructor(
    private readonly store: Store,
    log: Log,
    private readonly roster: Roster,
  ) {
    this.loop = new Loop('Passing on stirs', HOUR, log, () => this.round());
  }

  /** To be called whenever the roster has been read. */
  noteCompany(): void {
    const others = this.roster.others();
    const company = others.map(({ _id }) => _id).join();
    // A server of an earlier release passes nothing on.
    if (company !== this.company || others.some(({ relaysStirs }) => !relaysStirs)) lullOf(this.store).stir();
    if (company !== this.company) this.loop.wake();
    this.company = company;
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  private async round(): Promise<number | undefined> {
    if (!this.company) return undefined;
    const lull = lullOf(this.store);
    const { stirs } = lull;
    if (stirs !== this.sent) {
      await this.store.meta.updateOne(COUNTER, { $inc: { count: 1 } }, { upsert: true });
      this.sent = stirs;
      return LOOK_EVERY_MS;
    }
    const { count } = (await this.store.meta.findOne(COUNTER)) ?? {};
    if (count !== this.seen) lull.end();
    this.seen = count;
    if (lull.isOn) lull.wakeAtEnd(this.loop);
    return stirs === lull.stirs ? LOOK_EVERY_MS : 0;
  }
}
