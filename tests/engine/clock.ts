import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A monotonic clock that moves only when it is told to. Its timers are `lateness` late, as real ones are. */
export class FakeClock {
  time = 0;
  lateness = 0;
  timers = new Set();

  now() {
    return this.time;
  }

  after(milliseconds, callback) {
    assert.ok(milliseconds < 2 ** 31, 'A real timer would overflow');
    const timer = { at: this.time + Math.max(0, milliseconds) + this.lateness, callback };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  }

  sleep(milliseconds) {
    return new Promise((resolve) => this.after(milliseconds, resolve));
  }

  async advance(milliseconds) {
    const end = this.time + milliseconds;
    for (;;) {
      await nextTurn();
      const next = [...this.timers].reduce((first, timer) => (timer.at < first.at ? timer : first), {
        at: Infinity,
      });
      if (next.at > end) break;
      this.timers.delete(next);
      this.time = Math.max(this.time, next.at);
      next.callback();
    }
    this.time = end;
  }
}
