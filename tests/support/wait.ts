import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `condition` until it gives something truthy without throwing, and returns that. */
export async function until(condition, timeout = 15_000) {
  const deadline = performance.now() + timeout;
  for (;;) {
    let failure;
    try {
      const result = await condition();
      if (result) return result;
    } catch (error) {
      failure = error;
    }
    if (performance.now() > deadline)
      throw failure ?? new Error(`Still false after ${timeout} ms: ${condition}`);
    await sleep(25);
  }
}
