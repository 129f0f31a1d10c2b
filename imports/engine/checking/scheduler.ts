import TinyQueue from 'tinyqueue';

/** Node's timers overflow at 24.8 days, so a long wait is taken in pieces. */
const MAX_TIMER_MS = 3_600_000;
/** Starting more in one turn of the event loop would add our own queueing to their timings. */
export const STARTS_PER_TURN = 4;
/** A TLS handshake keeps the event loop busy for as long as this many checks without one. */
const HANDSHAKE_WEIGHT = 6;
/** The first check after a pause costs several times the CPU of the next, so checks start in groups of about this many. */
const GATHERED = 32;
const [MIN_GATHER_MS, MAX_GATHER_MS] = [2, 50];
const FULL_RETRY_MS = 5;
/** A timer that is later than this means that the process was frozen. */
const FROZEN_MS = 2000;
const MAX_KEPT_DELAYS = 50_000;
/** The share of all places that targets known to hang may fill. */
const HANGING_SHARE = 0.75;

export interface Clock {
  /** Monotonic milliseconds. */
  now(): number;
  /** Returns a function that cancels. */
  after(milliseconds: number, callback: () => void): () => void;
}

export const monotonicClock: Clock = {
  now: () => performance.now(),
  after(milliseconds, callback) {
    if (milliseconds <= 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const timer = setTimeout(callback, Math.ceil(milliseconds));
    return () => clearTimeout(timer);
  },
};

export interface Pace {
  checksPerSecond: number;
  delayMs: number;
}

/** What a monitor's last check leads us to expect of its next. */
export interface Habits {
  /** It takes long. */
  hanging: boolean;
  usesTls: boolean;
}

export function weightOf({ usesTls }: Habits): number {
  return usesTls ? HANDSHAKE_WEIGHT : 1;
}

interface Booking extends Habits {
  id: string;
  dueAt: number;
}

/** A stable fraction in [0, 1) that spreads ids evenly: FNV-1a, mixed further so that similar ids land far apart. */
export function spreadOf(id: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < id.length; index++) hash = Math.imul(hash ^ id.charCodeAt(index), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

/** The first time after `earliest` on the grid of `interval` through `anchor`. Missed slots are skipped, not caught up. */
export function nextSlot(anchor: number, interval: number, earliest: number): number {
  return anchor + (Math.floor((earliest - anchor) / interval) + 1) * interval;
}

/** One timer for all monitors. An id never runs twice at once, and at most `capacity` run together. */
export class Scheduler {
  private readonly bookings = new Map<string, Booking>();
  private readonly running = new Set<string>();
  /** Hanging targets queue apart, so that those waiting for a place block nobody behind them. */
  private readonly healthy = new TinyQueue<Booking>([], (first, second) => first.dueAt - second.dueAt);
  private readonly hanging = new TinyQueue<Booking>([], (first, second) => first.dueAt - second.dueAt);
  private hangingRunning = 0;
  private timer: { at: number; expectedAt: number; cancel: () => void } | undefined;
  private stopped = false;
  private gatherMs = MIN_GATHER_MS;
  /** The weight of the checks that have started since the last pause. */
  private gathered = 0;
  private delays: number[] = [];
  private pacedAt: number;

  constructor(
    private readonly clock: Clock,
    private readonly capacity: number,
    private readonly run: (id: string) => Promise<void>,
    /** Told of each booking that fell due during a freeze, so that they need not all start at once. */
    private readonly onMissed: (id: string, dueAt: number, frozenFor: number) => void = () => {},
    /** The weight of the checks that may start in this turn of the event loop. */
    private readonly room: () => number = () => STARTS_PER_TURN,
  ) {
    this.pacedAt = clock.now();
  }

  /** Replaces any earlier booking of `id`. If it is running, the booking waits for that to end. */
  book(id: string, dueAt: number, { hanging, usesTls }: Habits = { hanging: false, usesTls: false }): void {
    const booking = { id, dueAt, hanging, usesTls };
    this.bookings.set(id, booking);
    if (!this.running.has(id)) this.enqueue(booking);
  }

  dueAt(id: string): number | undefined {
    return this.bookings.get(id)?.dueAt;
  }

  isBusyWith(id: string): boolean {
    return this.running.has(id) || (this.dueAt(id) ?? Infinity) <= this.clock.now();
  }

  cancel(id: string): void {
    this.bookings.delete(id);
  }

  /** How many checks have started since the last call, and how late. Those that still wait count too. */
  takePace(): Pace {
    const now = this.clock.now();
    const sorted = Float64Array.from(this.delays).sort();
    const longestWait = now - (this.head(this.healthy)?.dueAt ?? now);
    const delay = Math.max(sorted[Math.ceil(sorted.length * 0.99) - 1] ?? 0, longestWait);
    const checksPerSecond = Math.round((sorted.length * 10_000) / Math.max(1, now - this.pacedAt)) / 10;
    [this.delays, this.pacedAt] = [[], now];
    return { checksPerSecond, delayMs: Math.round(delay) };
  }

  stop(): void {
    this.stopped = true;
    this.timer?.cancel();
  }

  private enqueue(booking: Booking): void {
    (booking.hanging ? this.hanging : this.healthy).push(booking);
    this.arm();
  }

  /** Bookings that were replaced or cancelled stay in the heap until they reach its top. */
  private head(queue: TinyQueue<Booking>): Booking | undefined {
    for (let top = queue.peek(); top; top = queue.peek()) {
      if (this.bookings.get(top.id) === top) return top;
      queue.pop();
    }
    return undefined;
  }

  /** The earliest booking that there is a place for. */
  private next(): Booking | undefined {
    if (this.stopped || this.running.size >= this.capacity) return undefined;
    const healthy = this.head(this.healthy);
    const hanging = this.hangingRunning < this.capacity * HANGING_SHARE ? this.head(this.hanging) : undefined;
    return hanging && (!healthy || hanging.dueAt < healthy.dueAt) ? hanging : healthy;
  }

  private arm(leastWait = 0): void {
    const next = this.next();
    if (!next || (this.timer && this.timer.at <= next.dueAt)) return;
    this.timer?.cancel();
    const now = this.clock.now();
    const wait = Math.min(Math.max(next.dueAt - now, leastWait), MAX_TIMER_MS);
    this.timer = {
      at: next.dueAt,
      expectedAt: now + wait,
      cancel: this.clock.after(wait, () => this.startDue()),
    };
  }

  private startDue(): void {
    const now = this.clock.now();
    const frozenFor = now - (this.timer?.expectedAt ?? now);
    if (frozenFor > FROZEN_MS) {
      // While they are booked anew, no other timer is armed.
      this.timer = { at: -Infinity, expectedAt: now, cancel() {} };
      const missed = [...this.bookings.values()].filter(({ dueAt }) => dueAt < now);
      for (const { id, dueAt } of missed) this.onMissed(id, dueAt, frozenFor);
    }
    const room = this.room();
    let started = 0;
    while (started < room) {
      const next = this.next();
      if (!next || next.dueAt > now) break;
      // Hanging targets are meant to wait for a place, so their delay does not count as the machine being late.
      if (this.delays.length < MAX_KEPT_DELAYS) this.delays.push(next.hanging ? 0 : now - next.dueAt);
      this.start(next);
      started += weightOf(next);
    }
    this.timer = undefined;
    this.gathered += started;
    if (started >= room) return this.arm(this.room() > 0 ? 0 : FULL_RETRY_MS);
    if (this.gathered === 0) return this.arm();
    const step = this.gathered >= GATHERED ? 0.9 : 1.05;
    this.gatherMs = Math.min(Math.max(this.gatherMs * step, MIN_GATHER_MS), MAX_GATHER_MS);
    this.gathered = 0;
    this.arm(this.gatherMs);
  }

  private start({ id, hanging }: Booking): void {
    this.bookings.delete(id);
    this.running.add(id);
    if (hanging) this.hangingRunning++;
    void this.run(id).finally(() => {
      this.running.delete(id);
      if (hanging) this.hangingRunning--;
      const booking = this.bookings.get(id);
      if (booking) this.enqueue(booking);
      else this.arm();
    });
  }
}
