// How many requests a second one status page serves, and what that does to checks.
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { MongoClient } from 'mongodb';
import { DAY, MINUTE } from '../imports/core/duration';
import { storeOn } from '../imports/db/open';
import { startDatabase } from '../tests/system/databases';
import { startPerseid } from '../tests/system/perseid';

const MONITORS = 50;
const INTERVAL_MS = 1000;
const SECONDS = 10;
const CONNECTIONS = 20;
const GOAL = 2000;

/** A target that notes how far each gap between two checks of a monitor is from the interval. */
async function startTarget() {
  const [lastSeen, deviations] = [new Map(), []];
  const server = http.createServer(({ url }, response) => {
    const now = performance.now();
    if (lastSeen.has(url)) deviations.push(Math.abs(now - lastSeen.get(url) - INTERVAL_MS));
    lastSeen.set(url, now);
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, deviations, server };
}

/** 90 days with three outages for each monitor. */
async function seed(databaseUrl, ids) {
  const client = new MongoClient(databaseUrl);
  const store = storeOn(client.db());
  const start = Date.now() - 89 * DAY;
  const transitions = ids.flatMap((monitorId, index) => {
    const outages = [0, 1, 2].map(
      (number) => start + (1 + number * 29 + ((index * 11 * (number + 1)) % 29)) * DAY,
    );
    const changes = [
      ['up', start],
      ...outages.flatMap((at) => [
        ['down', at],
        ['up', at + 9 * MINUTE],
      ]),
    ];
    return changes.map(([state, at], position) => ({
      monitorId,
      state,
      at: new Date(at),
      sequence: position - changes.length,
    }));
  });
  await store.transitions.insertMany(transitions);
  await store.runs.insertOne({ from: new Date(start), to: new Date() });
  await client.close();
}

async function measure(label, target, work) {
  target.deviations.length = 0;
  const result = await work();
  const sorted = target.deviations.toSorted((first, second) => first - second);
  const at = (share) => Math.round(sorted[Math.ceil(sorted.length * share) - 1]);
  const served = result
    ? `${Math.round(result['2xx'] / result.duration)} requests/s, ${result.errors + result.non2xx} failed; `
    : '';
  console.log(
    `${label}: ${served}${sorted.length} checks, off their interval by p50 ${at(0.5)} ms, p99 ${at(0.99)} ms`,
  );
}

async function run(perseid, databaseUrl, target) {
  const ids = [];
  for (let index = 0; index < MONITORS; index++) {
    const monitor = { name: `Service ${index + 1}`, url: `${target.url}/${index}`, interval: INTERVAL_MS };
    ids.push((await perseid.admin.call('monitors.create', monitor))._id);
  }
  await seed(databaseUrl, ids);
  await perseid.admin.call('statusPages.create', { slug: 'bench', title: 'Bench', monitors: ids });
  const url = `${perseid.root}/status/bench`;
  // In a thread of its own, so that the load does not shift the times that the target notes.
  const options = {
    url,
    connections: CONNECTIONS,
    duration: SECONDS,
    workers: 1,
    headers: { 'accept-encoding': 'gzip' },
  };
  await autocannon({ ...options, duration: 3 });
  console.log(`${url} has ${(await (await fetch(url)).arrayBuffer()).byteLength} bytes`);
  await measure('No visitors', target, () => sleep(SECONDS * 1000));
  await measure(`Aiming at ${GOAL} a second`, target, () => autocannon({ ...options, overallRate: GOAL }));
  await measure('As many as it takes', target, () => autocannon(options));
}

async function main() {
  const [database, target] = [await startDatabase(), await startTarget()];
  let perseid;
  try {
    perseid = await startPerseid({ settings: {}, environment: { MONGO_URL: database.url } });
    await run(perseid, database.url, target);
  } finally {
    await perseid?.stop();
    await database.stop();
    target.server.close();
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
