import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { readChecks } from '../../imports/engine/recording/check-store';
import { startReplicaSet } from '../../tests/system/databases';
import { until } from '../../tests/support/wait';
import { timeOf } from '../support/usage';
import { startBusy } from './busy';
import { say, seconds } from './scene';

const KILLS = 5;

/** Kills the primary of a replica set of three, and brings it back once another has taken over. */
export async function failover(options) {
  if (!process.env.MONGOD) return say('Skipped: there is no mongod at MONGOD or on PATH.');
  const set = await startReplicaSet(3);
  options.atEnd(set.stop);
  const { install, requests, assertNothingLost } = await startBusy(options, set.url);
  const write = () => install.perseid.admin.attempt('incidents.create', { title: 'Is it back?' });

  const pauses = [];
  while (pauses.length < KILLS) {
    await sleep(10_000);
    const primary = await set.primary();
    await primary.process.stop('SIGKILL');
    pauses.push(await timeOf(() => until(async () => (await write()).status === 200, 60_000)));
    await primary.start();
  }
  const end = Date.now();
  say(`${KILLS} kills of the primary; edits were taken again after ${seconds(Math.max(...pauses))} at most`);
  await assertNothingLost();

  let [made, lost] = [0, 0];
  for (const [path, times] of requests) {
    const count = times.filter((time) => time < end).length;
    let stored = 0;
    for await (const { fired } of readChecks(install.store, path.slice(1))) stored += Number(fired < end);
    [made, lost] = [made + count, lost + Math.max(0, count - stored)];
  }
  say(`${lost} of ${made} raw checks lost`);
  assert.equal(lost, 0);
}
