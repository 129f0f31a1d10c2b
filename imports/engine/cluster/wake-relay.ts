// What one server writes may be another's work, so when any of them wakes, all do.
// They watch one counter for that, which costs far less than each of their jobs looking for itself.
import { SECOND } from '../../core/duration';
import type { Deps } from '../deps';

const LOOK_EVERY_MS = SECOND / 2;

export class WakeRelay {
  private company = '';
  private sent = 0;
  private seen = 0;

  constructor(private readonly deps: Deps<'store' | 'roster' | 'idleness' | 'jobs'>) {}

  /** Wakes if the set of other servers has changed. To be called whenever the roster has been read. */
  noteCompany(): void {
    const { roster, idleness, jobs } = this.deps;
    const others = roster.others();
    const company = others.map(({ _id }) => _id).join();
    // Beside a server that does not say when it wakes, this one has to stay awake.
    if (company !== this.company || others.some(({ relaysStirs }) => !relaysStirs)) idleness.wake();
    if (company !== this.company) jobs.wake('relayWakes');
    this.company = company;
  }

  async round(): Promise<number | undefined> {
    if (!this.company) return undefined;
    const { store, idleness } = this.deps;
    const { wakes } = idleness;
    if (wakes !== this.sent) {
      await store.signals.increment('wakes');
      this.sent = wakes;
      return LOOK_EVERY_MS;
    }
    const count = await store.signals.count('wakes');
    if (count !== this.seen) idleness.wakeForOther();
    this.seen = count;
    return wakes === idleness.wakes ? LOOK_EVERY_MS : 0;
  }
}
