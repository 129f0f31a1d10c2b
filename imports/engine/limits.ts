// What this process can do: how many checks fit at once, and whether it has been keeping up.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';

const MAX_CHECKS_AT_ONCE = 8192;
const RESERVED_DESCRIPTORS = 128;
const TICK_MS = 100;
/** A timer is always a little late. Only more than this counts as a stall. */
const TOLERANCE_MS = 50;

export function keepHeapSmall(): void {
  // On a machine with memory to spare, V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=150');
  // Having seen the first checks' objects live long, V8 would make those of all later ones in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');
}

export function checksAtOnce(): number {
  let descriptors = 10_240;
  try {
    descriptors = Number(
      /Max open files\s+(\d+)/.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? descriptors,
    );
  } catch {
    // Not Linux. The figure above is what Node gets on macOS.
  }
  return Math.max(16, Math.min(MAX_CHECKS_AT_ONCE, Math.floor((descriptors - RESERVED_DESCRIPTORS) * 0.8)));
}

/** Returns a function that gives the total time, so far, in which the event loop was blocked or the process frozen. */
export function meterStalls(): () => number {
  let lastSeen = performance.now();
  let total = 0;
  function read(): number {
    const now = performance.now();
    const lateness = now - lastSeen - TICK_MS;
    if (lateness > TOLERANCE_MS) total += lateness;
    lastSeen = now;
    return total;
  }
  setInterval(read, TICK_MS).unref();
  return read;
}
