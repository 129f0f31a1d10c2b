// How long a scrape of 10,000 monitors takes, and how long other requests wait meanwhile.
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { DAY } from '../imports/core/duration';
import { until } from '../tests/support/wait';
import { startPerseid } from '../tests/system/perseid';
import { startDatabase } from '../tests/system/databases';

const MONITORS = 10_000;
const SCRAPES = 9;

/** The longest wait for /healthz, which needs only the event loop. */
async function longestWait(root, work) {
  let [longest, isOver] = [0, false];
  const working = work().finally(() => (isOver = true));
  while (!isOver) {
    const started = performance.now();
    await (await fetch(`${root}/healthz`)).text();
    longest = Math.max(longest, performance.now() - started);
    await sleep(5);
  }
  await working;
  return Math.round(longest);
}

/** Counts the bytes without unpacking them, which would hold up this process's own timing. */
async function scrape({ root, admin }) {
  const headers = { authorization: `Bearer ${admin.token}`, 'accept-encoding': 'gzip' };
  const [response] = await once(http.get(`${root}/metrics?days=true`, { headers }), 'response');
  if (response.statusCode !== 200) throw new Error(`The scrape got ${response.statusCode}`);
  let bytes = 0;
  for await (const chunk of response) bytes += chunk.length;
  return bytes;
}

async function main() {
  const target = http.createServer((_request, response) => response.end());
  await once(target.listen(0, '127.0.0.1'), 'listening');
  const url = (index) => `http://127.0.0.1:${target.address().port}/service/${index}`;
  const entries = Array.from({ length: MONITORS }, (_, index) => [
    `service-${index}`,
    { url: url(index), interval: '1d' },
  ]);
  const database = await startDatabase();
  const perseid = await startPerseid({
    settings: { monitors: Object.fromEntries(entries) },
    environment: { MONGO_URL: database.url },
  });
  const client = new MongoClient(database.url);
  const monitors = client.db().collection('monitors');
  await until(
    async () =>
      (await monitors.countDocuments({
        latest: { $exists: true },
        dueAt: { $exists: false },
        'pending.0': { $exists: false },
      })) === MONITORS,
    300_000,
  );
  // A certificate gives a monitor all of its five series.
  await monitors.updateMany({}, { $set: { certificate: { expires: new Date(Date.now() + 80 * DAY) } } });
  await client.close();

  const [times, waits] = [[], []];
  for (let round = 0; round < SCRAPES; round++) {
    const started = performance.now();
    waits.push(await longestWait(perseid.root, () => scrape(perseid)));
    times.push(Math.round(performance.now() - started));
  }
  const { text } = await perseid.admin.request('/metrics?days=true');
  console.log(
    `${text.match(/^monitor_/gm).length} series: ${text.length} characters, ${await scrape(perseid)} bytes with gzip`,
  );
  console.log(`Each scrape, in ms: ${times.join(', ')}`);
  console.log(`The longest wait for /healthz in each: ${waits.join(', ')}`);
  console.log(`And in a second without a scrape: ${await longestWait(perseid.root, () => sleep(1000))}`);
  await perseid.stop();
  await database.stop();
  target.close();
}

void main();
