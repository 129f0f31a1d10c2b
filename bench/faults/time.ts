import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR, MINUTE } from '../../imports/core/duration';
import { preloading } from '../support/install';
import { assertNeverDown, say, startScene, untilCounted } from './scene';

/** Well below what the machine can do, or catching up on late checks would pass for a burst. */
const COUNT = 2000;
const USUAL_RATE = COUNT / 5;
const AFTERMATH_MS = 12_000;

/** Each SIGWINCH moves the process's wall clock: three hours ahead, then six back. Only the main thread hears a signal. */
const JUMPING_CLOCK = `
  const [True, jumps] = [Date, [${3 * HOUR}, ${-6 * HOUR}]];
  let error = 0;
  const threads = new BroadcastChannel('clock').unref();
  threads.onmessage = ({ data }) => (error = data);
  process.on('SIGWINCH', () => threads.postMessage((error += jumps.shift())));
  const now = () => True.now() + error;
  globalThis.Date = function (...given) { return given.length > 0 ? new True(...given) : new True(now()); };
  Object.assign(Date, { now, parse: True.parse, UTC: True.UTC, prototype: True.prototype });`;

async function assertSteady(targets, what) {
  await targets.forget();
  await sleep(AFTERMATH_MS);
  const { perSecond, paths } = await targets.seen();
  const most = Math.max(...Object.values(perSecond));
  say(`After ${what}, at most ${most} checks came in one second, where ${USUAL_RATE} are usual`);
  assert.ok(most < USUAL_RATE * 1.5 && paths === COUNT);
}

export async function freeze(options) {
  const { targets, install, perseid } = await startScene(options, { count: COUNT, fields: { retries: 0 } });
  process.kill(perseid.pid, 'SIGSTOP');
  await sleep(MINUTE);
  process.kill(perseid.pid, 'SIGCONT');
  await assertSteady(targets, 'a minute of being frozen');
  await untilCounted(perseid, 'up', COUNT);
  await assertNeverDown(install);
}

export async function clockJump(options) {
  const environment = preloading(JUMPING_CLOCK);
  const { targets, install, perseid } = await startScene(options, {
    count: COUNT,
    fields: { retries: 0 },
    environment,
  });
  for (const [what, error] of [
    ['a jump of three hours ahead', 3 * HOUR],
    ['a jump of six hours back', -3 * HOUR],
  ]) {
    process.kill(perseid.pid, 'SIGWINCH');
    await assertSteady(targets, what);
    const [{ now }] = await perseid.admin.read('system.health');
    assert.ok(Math.abs(Date.parse(now) - Date.now() - error) < MINUTE, 'The clock did not jump');
    const near = { $gte: new Date(Date.parse(now) - MINUTE), $lte: new Date(Date.parse(now) + MINUTE) };
    assert.ok(
      await install.store.monitors.findOne({ 'latest.fired': near }),
      "The checks' clock did not jump",
    );
  }
  await assertNeverDown(install);
}
