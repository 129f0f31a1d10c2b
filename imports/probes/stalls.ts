// How long the event loop was blocked or the process frozen, so that no target is blamed for it.

const TICK_MS = 100;
/** While no check is under way. Ticking is much of an idle server's CPU. */
const IDLE_TICK_MS = 1000;
/** A timer is always a little late. Only more than this counts as a stall. */
const TOLERANCE_MS = 50;

export interface Stalls {
  /** Watches closely until the returned function is called, which gives the milliseconds of the stalls in between. */
  watch(): () => number;
  /** All so far. Between checks, a stall of under a second may be missed. */
  totalMs(): number;
}

export function meterStalls(): Stalls {
  let [lastSeen, total, watchers] = [performance.now(), 0, 0];
  let tickMs = IDLE_TICK_MS;
  let timer = setInterval(tick, tickMs).unref();

  function totalMs(): number {
    const now = performance.now();
    const lateness = now - lastSeen - tickMs;
    if (lateness > TOLERANCE_MS) total += lateness;
    lastSeen = now;
    return total;
  }

  function tickEvery(milliseconds: number): void {
    if (milliseconds === tickMs) return;
    clearInterval(timer);
    tickMs = milliseconds;
    timer = setInterval(tick, tickMs).unref();
  }

  function tick(): void {
    totalMs();
    if (watchers === 0) tickEvery(IDLE_TICK_MS);
  }

  function watch(): () => number {
    const before = totalMs();
    watchers++;
    tickEvery(TICK_MS);
    return () => {
      watchers--;
      return totalMs() - before;
    };
  }

  return { watch, totalMs };
}
