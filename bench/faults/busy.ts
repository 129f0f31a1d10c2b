// An install that is edited, and whose targets fail in turn, all the time; and what must have survived a fault in it.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../../tests/support/wait';
import { startInstall } from '../support/install';
import { addReceiver, say, serve, untilCounted } from './scene';

const MONITORS = 300;
const OUTAGE_EVERY_MS = 1000;
const OUTAGE_MS = 8000;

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

/** `requests` has the times at which each target was checked. */
export async function startBusy({ underMeteor, atEnd, installs }, mongoUrl?) {
  const [failing, requests] = [new Set(), new Map()];
  const origin = await serve(({ url }, response) => {
    requests.set(url, [...(requests.get(url) ?? []), Date.now()]);
    response.writeHead(failing.has(url) ? 503 : 200).end();
  }, atEnd);
  const entry = (index) => [`m${index}`, { url: `${origin}/m${index}`, interval: '1s', retries: 0 }];
  const monitors = Object.fromEntries(Array.from({ length: MONITORS }, (_, index) => entry(index)));
  const install = await startInstall(monitors, { underMeteor, mongoUrl });
  atEnd(install.stop);
  installs.push(install);
  const { perseid } = install;
  const received = await addReceiver(perseid.admin, 'webhook', atEnd);
  const stopBeingBusy = keepBusy(perseid.admin, failing);

  async function assertNothingLost() {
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
    say(`${edits} confirmed edits kept; ${outages} outages, each with one incident and both alerts`);
    say(`${received.length - 2 * outages} alerts came twice`);
    assert.ok(outages > 20);
  }
  return { install, requests, assertNothingLost };
}
