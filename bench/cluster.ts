// Three servers against one, on one database: the cost per check, and the gaps that a kill and a restart leave.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { MongoClient } from 'mongodb';
import { storeOn } from '../imports/db/open';
import { readChecks } from '../imports/engine/recording/check-store';
import { until } from '../tests/support/wait';
import { databasePid, startDatabase } from '../tests/system/databases';
import { startPerseid } from '../tests/system/perseid';
import { startRedis } from '../tests/system/redis';
import { untilSettled } from './support/install';
import { monitorsFor, startTargets } from './support/targets';
import { cpuOf, sum, timeOf } from './support/usage';

const { values } = parseArgs({
  options: { monitors: { type: 'string', default: '10000' }, seconds: { type: 'string', default: '60' } },
});
const COUNT = Number(values.monitors);
/** With a third of the checks, V8 takes three times as long to optimise their code. */
const WARM_UP_MS = 60_000;
/** With 0, only the gaps are measured. */
const MEASURE_MS = 1000 * Number(values.seconds);

async function untilShared(servers) {
  await until(async () => {
    await sleep(500);
    const live = (await servers[0].admin.read('system.servers')).filter(({ silent }) => !silent);
    const isEven =
      live.length === servers.length && live.every(({ share }) => share > 1 / servers.length - 0.1);
    return isEven && sum(live.map(({ monitors }) => monitors)) === COUNT;
  }, 120_000);
}

/** `groups` gives the ids of processes under names. */
async function cpuPerCheck(label, groups, targets) {
  const cpuByGroup = () => Object.values(groups).map((pids) => sum(pids.map(cpuOf)));
  await sleep(WARM_UP_MS);
  await targets.forget();
  const [before, targetsBefore] = [cpuByGroup(), cpuOf(targets.pid)];
  await sleep(MEASURE_MS);
  const { requests } = await targets.seen();
  const costs = cpuByGroup().map((cpu, index) => (cpu - before[index]) / requests);
  const parts = Object.keys(groups).map((name, index) => `${name} ${costs[index].toFixed(3)}`);
  console.log(`${label}: ${sum(costs).toFixed(3)} ms of CPU per check (${parts.join(', ')})`);
  // The same work each time, so it shows whether the machine's speed has drifted.
  console.log(`  The targets took ${((cpuOf(targets.pid) - targetsBefore) / requests).toFixed(3)} ms`);
  return sum(costs);
}

/** The longest time between two stored checks of any monitor, from `from` on. */
async function longestGap(store, ids, from) {
  await sleep(7000);
  const range = { from: from - 6000, to: Date.now() - 1000 };
  let longest = 0;
  for (const id of ids) {
    let later = range.to;
    for await (const { fired } of readChecks(store, id, range))
      [longest, later] = [Math.max(longest, later - fired.getTime()), fired.getTime()];
  }
  return longest;
}

async function main() {
  const [targets, database, redis] = await Promise.all([startTargets(), startDatabase(), startRedis()]);
  const settings = { monitors: monitorsFor(targets, COUNT) };
  const store = storeOn(new MongoClient(database.url).db());
  const sample = Object.keys(settings.monitors).filter((_, index) => index % 5 === 0);
  const start = (more = {}) => startPerseid({ settings, environment: { MONGO_URL: database.url, ...more } });
  const shared = { database: [databasePid(database.process)] };

  async function costAlone() {
    const alone = await start();
    await sleep(5000);
    await untilSettled(store);
    const cost = await cpuPerCheck('One server', { app: [alone.pid], ...shared }, targets);
    await alone.stop();
    return cost;
  }
  const before = MEASURE_MS > 0 && (await costAlone());

  const servers = [];
  while (servers.length < 3) servers.push(await start({ REDIS_URL: redis.url }));
  await untilShared(servers);
  const groups = { apps: servers.map(({ pid }) => pid), ...shared, Redis: [redis.pid()] };
  const three = before && (await cpuPerCheck('Three servers', groups, targets));
  await untilSettled(store);

  const restartedAt = Date.now();
  for (const server of servers) {
    await server.restart('SIGTERM');
    await untilShared(servers);
  }
  console.log(
    `A rolling restart: at most ${await longestGap(store, sample, restartedAt)} ms between two checks at 5 s`,
  );

  process.kill(servers.pop().pid, 'SIGKILL');
  const takeOver = await timeOf(async () => {
    await targets.forget();
    await until(async () => (await sleep(100), (await targets.seen()).paths === COUNT), 60_000);
  });
  console.log(`A kill: every monitor had been checked again after ${Math.round(takeOver)} ms`);

  if (!before) return;
  // A machine's speed drifts, so one server is measured before and after.
  await Promise.all(servers.map((server) => server.stop()));
  const ratio = (2 * three) / (before + (await costAlone()));
  console.log(`Three servers against the mean of one: ${ratio.toFixed(2)}`);
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
