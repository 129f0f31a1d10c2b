// Whether reading costs more as an install ages, and whether an alert waits for the heaviest work on an old one.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { DAY, HOUR } from '../imports/core/duration';
import { prepareDatabase, storeOn } from '../imports/db/open';
import { seriesOf, shadingOf, summarize } from '../imports/engine/history';
import { packingOf } from '../imports/engine/history/packing';
import { list as incidents } from '../imports/features/incidents/endpoints';
import { evaluateSlo } from '../imports/features/slos/standing';
import { Histories } from '../imports/features/status-pages/histories';
import { publishFigures } from '../imports/features/status-pages/publish';
import { until } from '../tests/support/wait';
import { startDatabase } from '../tests/system/databases';
import { startPerseid } from '../tests/system/perseid';
import { processesOf } from '../tests/system/processes';
import { addLongHistory } from './support/long-history';
import { cpuOf, percentile, sum, timeOf } from './support/usage';

const MEASURED = ['calm', 'restless'].map((temper) => ({ _id: temper, temper, hasChecks: true }));
const PURGED = Array.from({ length: 100 }, (_, index) => ({
  _id: `m${index}`,
  temper: index % 25 ? 'calm' : 'restless',
}));
const ROUNDS = 200;
const BADGES_AT_ONCE = 30;
const SHADED = ['unknown', 'paused', 'maintenance', 'down'];

const last = (days) => ({ from: Date.now() - days * DAY, to: Date.now() });

const readsOver = (days) => ({
  [`History, ${days} days`]: (store, { _id }) =>
    Promise.all([
      summarize(store, _id, last(days)),
      seriesOf(store, _id, last(days), 400),
      shadingOf(store, _id, last(days), SHADED),
    ]),
  [`Badge, ${days} days`]: (store, { _id }) => publishFigures(store, _id, days * DAY),
  [`SLO, ${days} days`]: (store, { _id }) =>
    evaluateSlo(store, { _id, target: 50, window: days * DAY, monitors: [_id], tags: [] }),
});

/** What the server does for each when nothing is cached. */
const READS = {
  ...readsOver(30),
  ...readsOver(365),
  'Status page, 90 days': (store, monitor) => new Histories().of(store, [monitor]),
  'Incident list': (store, { _id }) => incidents.load({ monitorId: _id, skip: 0, limit: 50 }, { store }),
};

async function withHistory(monitors, days, url, work) {
  const database = await startDatabase();
  const client = new MongoClient(database.url);
  await prepareDatabase(client.db());
  const store = storeOn(client.db());
  const history = await addLongHistory(store, monitors, days, url);
  await work({ database, client, store, history });
  await client.close();
  await database.stop();
}

/** The CPU of this process and the database's, and the index keys that the database examined. */
async function costOf({ database, client }, read) {
  const pids = [process.pid, ...processesOf(database.process).map(({ pid }) => pid)];
  const keys = async () => (await client.db().admin().serverStatus()).metrics.queryExecutor.scanned;
  for (let round = 0; round < ROUNDS / 4; round++) await read();
  const [keysBefore, cpuBefore] = [await keys(), sum(pids.map(cpuOf))];
  for (let round = 0; round < ROUNDS; round++) await read();
  const cpu = (sum(pids.map(cpuOf)) - cpuBefore) / ROUNDS;
  return `${cpu.toFixed(1)} ms, ${Math.round(((await keys()) - keysBefore) / ROUNDS)} keys`;
}

/** Works the downtime out from the outages themselves. */
async function assertExact({ store, history: { runs, outagesOf } }) {
  const year = { from: Date.now() - 365 * DAY, to: Date.now() - HOUR };
  const overlapOf = ({ start, end }, run) =>
    Math.max(0, Math.min(end, run.to, year.to) - Math.max(start, run.from, year.from));
  const downMs = sum(outagesOf.restless.flatMap((outage) => runs.map((run) => overlapOf(outage, run))));
  assert.equal((await summarize(store, 'restless', year)).downMs, downMs);
}

async function measureReads(days) {
  await withHistory(MEASURED, days, 'http://127.0.0.1:1', async (install) => {
    const { store } = install;
    for (const pack = packingOf(store); await pack(););
    await assertExact(install);
    for (const [label, read] of Object.entries(READS)) {
      const costs = [];
      for (const monitor of await store.monitors.find({}, { sort: { _id: 1 } }).toArray())
        costs.push(`${monitor._id}: ${await costOf(install, () => read(store, monitor))}`.padEnd(32));
      console.log(`${days} days  ${label}`.padEnd(32), ...costs);
    }
  });
}

/** A target that fails at /failing/…, and a webhook that notes how long after each failure its alert came. */
async function startOutside() {
  const [failedAt, waits] = [new Map(), []];
  const server = http.createServer(async (request, response) => {
    if (request.url.startsWith('/failing') && !failedAt.has(request.url))
      failedAt.set(request.url, performance.now());
    if (request.method === 'POST') {
      const { type, data } = JSON.parse(Buffer.concat(await request.toArray()).toString());
      if (type === 'monitor.down') waits.push(performance.now() - failedAt.get(data.monitor.name));
    }
    response.writeHead(failedAt.has(request.url) ? 500 : 200).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, waits, server };
}

async function measureAlerts() {
  const { url, waits, server } = await startOutside();
  await withHistory([...MEASURED, ...PURGED], 400, url, async ({ database, store }) => {
    const perseid = await startPerseid({ settings: {}, environment: { MONGO_URL: database.url } });
    const { admin, root } = perseid;
    await admin.call('channels.create', { name: 'Hook', type: 'webhook', url, isDefault: true });
    await admin.call('statusPages.create', {
      title: 'Status',
      slug: 'status',
      monitors: [{ monitorId: 'restless' }],
    });
    await until(async () => (await fetch(`${root}/status/status`)).ok);

    let [isPurging, badges] = [true, 0];
    async function askForBadges() {
      // Each range is new, so none is cached. An address may ask for 300 new ones a minute.
      for (; isPurging; await sleep(6500))
        await Promise.all(
          Array.from({ length: BADGES_AT_ONCE }, async () => {
            const reply = await fetch(`${root}/api/badge/restless/uptime/${8760 - badges++}h`);
            assert.match(await reply.text(), /9\d\.\d+%/);
          }),
        );
    }
    async function failMonitors() {
      for (; isPurging; await sleep(300)) {
        const name = `/failing/${waits.length}`;
        await admin.call('monitors.create', { name, url: url + name, interval: '1h', retries: 0 });
        await until(() => waits.length > Number(name.split('/')[2]), 120_000);
      }
    }
    async function purge() {
      await Promise.all(PURGED.map(({ _id }) => admin.call('monitors.remove', { _id })));
      while (await store.monitors.findOne({ shelf: 'removed' })) await sleep(500);
      isPurging = false;
    }
    const [length] = await Promise.all([timeOf(purge), askForBadges(), failMonitors()]);
    console.log(
      `Purging ${PURGED.length} monitors took ${Math.round(length / 1000)} s, with ${badges} year-long badges. ` +
        `${waits.length} alerts meanwhile: median ${Math.round(percentile(waits, 50))} ms, longest ${Math.round(Math.max(...waits))} ms`,
    );
    await perseid.stop();
  });
  server.close();
}

async function main() {
  if (!process.argv.includes('--alerts-only')) for (const days of [40, 400]) await measureReads(days);
  await measureAlerts();
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
