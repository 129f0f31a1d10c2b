import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '../../imports/core/duration';
import { checksAfter } from '../../imports/engine/recording/check-store';
import { freePort } from '../../tests/support/servers';
import { until } from '../../tests/support/wait';
import { startDatabase } from '../../tests/system/databases';
import { temporaryFolder } from '../../tests/system/processes';
import { auditChecks } from '../support/stored';
import { sum, timeOf } from '../support/usage';
import { addReceiver, assertNeverDown, keepLooking, say, seconds, startScene } from './scene';

/** The engine reads the channels for emergencies this often. */
const CHANNELS_READ_MS = 11_000;

const titlesOf = (received) =>
  received.filter(({ type }) => type.startsWith('perseid.')).map(({ data }) => data.title);

async function untilCaughtUp({ admin }) {
  await until(async () => (await admin.request('/healthz')).status === 200, 2 * MINUTE);
  await until(
    async () => /^perseid_write_backlog \d{1,3}$/m.test((await admin.request('/metrics')).text),
    5 * MINUTE,
  );
}

/** Tells checks that were made and not stored from those that a full machine skipped. All must have been compacted. */
async function countLost(store, targets, { to }) {
  const lastSecond = Math.floor(to / 1000);
  const seconds = Object.entries((await targets.seen()).perSecond);
  const made = sum(seconds.filter(([second]) => Number(second) < lastSecond).map(([, count]) => count));
  let stored = 0;
  for await (const bucket of store.checks.find())
    stored += checksAfter(bucket, 0).filter(({ fired }) => fired.getTime() <= lastSecond * 1000).length;
  return Math.max(0, made - stored);
}

export async function databaseAway(options) {
  const [folder, port] = [temporaryFolder(), await freePort()];
  let database = await startDatabase(folder, port);
  options.atEnd(() => database.stop());
  const { targets, install, perseid, ids } = await startScene(options, { mongoUrl: database.url });
  const received = await addReceiver(perseid.admin, 'webhook', options.atEnd);
  await sleep(CHANNELS_READ_MS);

  const from = Date.now();
  process.kill(-database.process.child.pid, 'SIGKILL');
  const stopLooking = keepLooking(install, { rows: false });
  // An outage that begins and ends while nothing can be written.
  await sleep(MINUTE);
  await targets.behave({ bad: ['/0'] });
  await sleep(MINUTE);
  await targets.behave({ bad: [] });
  await sleep(3 * MINUTE);
  const range = { from, to: Date.now() };
  database = await startDatabase(folder, port);
  const catchingUp = await timeOf(() => untilCaughtUp(perseid));
  const { peakMemory } = await stopLooking();
  await until(() => received.length >= 4, MINUTE);

  await sleep(6000);
  await install.reconnect();
  const { due, stored, notUp } = await auditChecks(install.store, ids.slice(1), 5000, range);
  const lost = await countLost(install.store, targets, range);
  say(
    `Admins were told after ${seconds(received[0].receivedAt - from)}; the app's memory peaked at ${peakMemory} MB`,
  );
  say(
    `${stored} of the ${due} checks that were due meanwhile were stored, ${seconds(catchingUp)} after it was back`,
  );
  say(`Of those that the targets saw, ${lost} were lost`);
  assert.deepEqual(titlesOf(received), [
    'Perseid cannot write to its database',
    "Perseid's database is back",
  ]);
  const others = received.map(({ type }) => type).filter((type) => type.startsWith('monitor.'));
  assert.deepEqual(others, ['monitor.down', 'monitor.up']);
  assert.deepEqual({ lost, notUp }, { lost: 0, notUp: 0 });
  assert.ok(stored >= due * 0.999, 'Checks were skipped: the machine has no room for this many');
}

function fill(file) {
  const descriptor = fs.openSync(file, 'a');
  try {
    for (;;) fs.writeSync(descriptor, Buffer.alloc(64 * 1024));
  } catch (error) {
    if (error.code !== 'ENOSPC') throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

export async function fullDisk(options) {
  const disk = temporaryFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=1g', 'tmpfs', disk]).status !== 0)
    return say('Skipped: mounting a small disk needs root.');
  options.atEnd(() => spawnSync('umount', ['--lazy', disk]));
  const scene = await startScene(options, { count: 5000, dataFolder: path.join(disk, 'data') });
  const { install, perseid, ids } = scene;
  const received = await addReceiver(perseid.admin, 'webhook', options.atEnd);
  await sleep(CHANNELS_READ_MS);

  const [from, ballast] = [Date.now(), path.join(disk, 'ballast')];
  fill(ballast);
  fs.truncateSync(ballast, fs.statSync(ballast).size - 150 * 1024 * 1024);
  await until(() => titlesOf(received).includes("Perseid's disk is nearly full"), MINUTE);
  // The engine frees some room of its own at each checkpoint.
  const filling = setInterval(() => fill(ballast), 200);
  try {
    await until(() => titlesOf(received).includes('Perseid cannot write to its database'), 10 * MINUTE);
  } finally {
    clearInterval(filling);
  }
  const { status, body } = await perseid.admin.attempt('incidents.create', { title: 'No room' });
  say(`Logged: ${/.*disk.*is full.*/.exec(install.databaseOutput())?.[0]}`);
  say(`An edit was answered with ${status}: ${body.reason}`);
  assert.match(install.databaseOutput(), /disk.*is full/);
  assert.equal(status, 503);

  const range = { from, to: Date.now() };
  fs.rmSync(ballast);
  say(`Recovered ${seconds(await timeOf(() => untilCaughtUp(perseid)))} after room was made`);
  await until(() => titlesOf(received).length >= 4, MINUTE);
  say(`Alerts: ${titlesOf(received).join('; ')}`);
  await install.reconnect();
  const collections = await install.db.listCollections().toArray();
  for (const { name } of collections)
    assert.ok((await install.db.command({ validate: name })).valid, `${name} is damaged`);
  const { due, stored } = await auditChecks(install.store, ids, 5000, range);
  say(
    `${collections.length} collections pass validate; ${stored} of the ${due} checks due meanwhile were stored`,
  );
  assert.ok(stored >= due * 0.999);
  await assertNeverDown(install);
}
