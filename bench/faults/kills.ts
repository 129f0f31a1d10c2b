import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { readChecks } from '../../imports/engine/check-store';
import { until } from '../../tests/support/wait';
import { startInstall } from '../support/install';
import { addReceiver, say, seconds, serve, untilCounted } from './scene';

const KILLS = 50;
const MONITORS = 300;
const OUTAGE_EVERY_MS = 1000;
const OUTAGE_MS = 8000;
const MAX_LOSS_MS = 2000;

/** Edits without pause, and notes what the server has confirmed or shown. Calls that fail are expected. */
function keepBusy(admin, failing) {
  const confirmed = { titles: new Set(), names: new Map(), incidents: new Set() };
  let isOver = false;
  async function edit(round) {
    const title = `Edit ${round}`;
    await admin.call('incidents.create', { title });
    confirmed.titles.add(title);
    const { _id } = await admin.call('monitors.create', { type: 'heartbeat', name: 'New', period: '1d' });
    confirmed.names.set(_id, undefined);
    await admin.call('monitors.update', { _id, name: title });
    confirmed.names.set(_id, title);
    for (const { _id: id } of await admin.read('incidents.list')) confirmed.incidents.add(id);
  }
  const editing = (async () => {
    for (let round = 0; !isOver; round++) await Promise.all([edit(round).catch(() => {}), sleep(100)]);
  })();
  let next = 0;
  const breaking = setInterval(() => {
    const path = `/m${next++ % MONITORS}`;
    failing.add(path);
    setTimeout(() => failing.delete(path), OUTAGE_MS);
  }, OUTAGE_EVERY_MS);
  return async () => {
    isOver = true;
    clearInterval(breaking);
    await editing;
    return confirmed;
  };
}

async function assertEditsKept(store, { titles, names, incidents }) {
  const stored = await store.incidents.find().toArray();
  const [ids, storedTitles] = [
    new Set(stored.map(({ _id }) => _id)),
    new Set(stored.map(({ title }) => title)),
  ];
  assert.deepEqual(
    [...incidents].filter((id) => !ids.has(id)),
    [],
    'Incidents were lost',
  );
  assert.deepEqual(
    [...titles].filter((title) => !storedTitles.has(title)),
    [],
    'Incidents were lost',
  );
  for (const [_id, name] of names) {
    const monitor = await store.monitors.findOne({ _id });
    assert.ok(monitor && (name === undefined || monitor.config.name === name), `The edit "${name}" was lost`);
  }
  return titles.size + names.size + [...names.values()].filter(Boolean).length;
}

async function assertAlertsSent(store, received) {
  const outages = await store.incidents.find({ monitorId: { $exists: true } }).toArray();
  assert.equal(
    outages.length,
    await store.transitions.countDocuments({ state: 'down', monitorId: /^m\d+$/ }),
  );
  for (const { _id, open } of outages) {
    const types = received.filter(({ data }) => data.incident?._id === _id).map(({ type }) => type);
    assert.deepEqual([open, ...new Set(types)], [false, 'monitor.down', 'monitor.up']);
  }
  return outages.length;
}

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

export async function kills({ underMeteor, seed, atEnd }) {
  const [failing, requests, appKills] = [new Set(), new Map(), []];
  const origin = await serve(({ url }, response) => {
    requests.set(url, [...(requests.get(url) ?? []), Date.now()]);
    response.writeHead(failing.has(url) ? 503 : 200).end();
  }, atEnd);
  const entry = (index) => [`m${index}`, { url: `${origin}/m${index}`, interval: '1s', retries: 0 }];
  const monitors = Object.fromEntries(Array.from({ length: MONITORS }, (_, index) => entry(index)));
  const install = await startInstall(monitors, { underMeteor });
  atEnd(install.stop);
  const { perseid } = install;
  const received = await addReceiver(perseid.admin, 'webhook', atEnd);
  const stopBeingBusy = keepBusy(perseid.admin, failing);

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
  const confirmed = await stopBeingBusy();
  await until(() => failing.size === 0);
  await install.reconnect();
  await untilCounted(perseid, 'up', MONITORS);
  await until(
    async () => (await install.store.deliveries.countDocuments({ state: 'pending' })) === 0,
    120_000,
  );

  const edits = await assertEditsKept(install.store, confirmed);
  const outages = await assertAlertsSent(install.store, received);
  const losses = await lossesOf(install.store, requests, appKills);
  const oldest = Math.max(0, ...losses);
  say(`${appKills.length} kills of the app and ${KILLS - appKills.length} of the database`);
  say(`${edits} confirmed edits kept; ${outages} outages, each with one incident and both alerts`);
  say(`${received.length - 2 * outages} alerts came twice`);
  say(`${losses.length} raw checks lost, the oldest from ${seconds(oldest)} before a kill of the app`);
  assert.ok(outages > 20 && oldest <= MAX_LOSS_MS);
}
