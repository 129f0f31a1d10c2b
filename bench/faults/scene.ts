// What the faults have in common: a loaded install, and receivers for its alerts.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { readBody } from '../../tests/support/servers';
import { until } from '../../tests/support/wait';
import { startInstall } from '../support/install';
import { monitorsFor, startTargets } from '../support/targets';
import { memoryOf, sum, timeOf } from '../support/usage';

export const say = (text) => console.log(`  ${text}`);
export const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`;

export async function serve(handle, atEnd) {
  const server = http.createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Makes a default channel, and gives the list of the bodies that it receives. */
export async function addReceiver(admin, type, atEnd) {
  const received = [];
  const url = await serve(async (request, response) => {
    const body = await readBody(request).catch(() => undefined);
    if (body) received.push({ ...JSON.parse(body), receivedAt: Date.now() });
    response.end('ok');
  }, atEnd);
  await admin.call('channels.create', { name: type, type, url, isDefault: true });
  return received;
}

export async function untilCounted({ admin }, state, count, timeout = 180_000) {
  await until(
    async () => (await sleep(500), (await admin.read('status.counts'))[0][state] === count),
    timeout,
  );
}

/** Resolves once all monitors are up, and have settled into their slots. */
export async function startScene(
  { atEnd, underMeteor, installs },
  { count = 10_000, fields = {}, ...options } = {},
) {
  const targets = await startTargets();
  atEnd(targets.stop);
  const monitors = monitorsFor(targets, count, fields);
  const install = await startInstall(monitors, { underMeteor, ...options });
  atEnd(install.stop);
  installs.push(install);
  await untilCounted(install.perseid, 'up', count);
  await sleep(10_000);
  return { targets, install, perseid: install.perseid, ids: Object.keys(monitors) };
}

/** Until the returned function is called, it loads a page of rows and reads the memory, once a second. */
export function keepLooking(install, { rows = true } = {}) {
  const [times, memory] = [[], []];
  let isOver = false;
  const looking = (async () => {
    while (!isOver) {
      if (rows) times.push(await timeOf(() => install.perseid.admin.read('status.list')));
      memory.push(sum(Object.values(install.pids()).filter(Boolean).map(memoryOf)));
      await sleep(1000);
    }
  })();
  return async () => {
    isOver = true;
    await looking;
    return { slowestPage: Math.max(...times), peakMemory: Math.round(Math.max(...memory)) };
  };
}

export async function assertNeverDown({ store }) {
  assert.equal(
    await store.transitions.countDocuments({ state: 'down' }),
    0,
    'A healthy target was called down',
  );
  assert.equal(await store.incidents.countDocuments(), 0);
}
