// The time from a target's failing reply to the webhook's request: for single outages, then for 500 together.
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../tests/support/wait';
import { startPerseid } from '../tests/system/perseid';

const SINGLE = 40;
const TOGETHER = 500;

const failedAt = new Map();
const waits = [];
let failing = '/single';

function answer(request, response) {
  const fails = request.url.startsWith(failing);
  if (fails && !failedAt.has(request.url)) failedAt.set(request.url, performance.now());
  response.writeHead(fails ? 500 : 200).end();
}

async function receive(request, response) {
  const { type, data } = JSON.parse(Buffer.concat(await request.toArray()).toString());
  if (type === 'monitor.down') waits.push(performance.now() - failedAt.get(data.monitor.name));
  response.end();
}

function report(label) {
  const sorted = waits.splice(0).sort((first, second) => first - second);
  console.log(
    `${label}: median ${Math.round(sorted[sorted.length >> 1])} ms, longest ${Math.round(sorted.at(-1))} ms`,
  );
}

async function main() {
  const server = http.createServer((request, response) =>
    (request.method === 'POST' ? receive : answer)(request, response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const perseid = await startPerseid({ settings: {} });
  await perseid.admin.call('channels.create', {
    name: 'Hook',
    type: 'webhook',
    url: origin,
    isDefault: true,
  });
  const watch = (name, interval) =>
    perseid.admin.call('monitors.create', { name, url: origin + name, interval, retries: 0 });

  for (let index = 0; index < SINGLE; index++) {
    await watch(`/single${index}`, '1h');
    await until(() => waits.length > index);
  }
  report(`${SINGLE} single outages`);

  for (let index = 0; index < TOGETHER; index++) await watch(`/together${index}`, '5s');
  await sleep(2000);
  failing = '/';
  await until(() => waits.length >= TOGETHER, 90_000);
  report(`${TOGETHER} outages within 5 s`);
  await perseid.stop();
  server.close();
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
