import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { readChecks } from '../../imports/engine/recording/check-store';
import { until } from '../../tests/support/wait';
import { startBusy } from './busy';
import { say, seconds } from './scene';

const KILLS = 50;
const MAX_LOSS_MS = 2000;

/**
 * For each life of the app and each monitor, the requests are counted against the stored checks. Those that are over are
 * the last, and each gives how long before the end of that life it was made.
 */
async function lossesOf(store, requests, lives) {
  const losses = [];
  for (const [path, times] of requests) {
    const fired = [];
    for await (const check of readChecks(store, path.slice(1))) fired.push(check.fired.getTime());
    for (const [index, { killedAt, goneAt }] of lives.entries()) {
      const isWithin = (time) => time >= (lives[index - 1]?.goneAt ?? 0) && time < goneAt;
      const lost = times.filter(isWithin).slice(fired.filter(isWithin).length);
      losses.push(...lost.map((time) => killedAt - time));
    }
  }
  return losses;
}

export async function kills(options) {
  const { install, requests, assertNothingLost } = await startBusy(options);
  const [{ perseid }, { seed }, appKills] = [install, options, []];

  const plan = fc.sample(fc.tuple(fc.boolean(), fc.noBias(fc.nat(3000))), { seed, numRuns: KILLS });
  for (const [isApp, wait] of plan) {
    await sleep(wait);
    if (isApp) {
      const killedAt = Date.now();
      await perseid.restart('SIGKILL', () =>
        sleep(200).then(() => appKills.push({ killedAt, goneAt: Date.now() })),
      );
      continue;
    }
    const { database } = install.pids();
    process.kill(database, 'SIGKILL');
    await until(() => ![database, undefined].includes(install.pids().database));
    // One fault at a time: checks that wait for the database are only in memory.
    await until(
      async () => /^perseid_write_backlog \d{1,2}$/m.test((await perseid.admin.request('/metrics')).text),
      60_000,
    );
  }
  say(`${appKills.length} kills of the app and ${KILLS - appKills.length} of the database`);
  await assertNothingLost();
  const losses = await lossesOf(install.store, requests, appKills);
  const oldest = Math.max(0, ...losses);
  say(`${losses.length} raw checks lost, the oldest from ${seconds(oldest)} before a kill of the app`);
  assert.ok(oldest <= MAX_LOSS_MS);
}
