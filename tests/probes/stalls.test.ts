import assert from 'node:assert/strict';
import { meterStalls } from '../../imports/probes/stalls';

describe('the meter of stalls', () => {
  it('notices a short stall during a watch that begins while it is idle', () => {
    const stalls = meterStalls();
    const [first, second] = [stalls.watch(), stalls.watch()];
    first();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
    const stalled = second();
    assert.ok(stalled >= 140, `${stalled} ms`);
    assert.ok(stalls.totalMs() >= stalled);
  });
});
