// A large database of Uptime Kuma's, imported by the command while checks run. The argument is its size in MB.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { DAY, SECOND } from '../imports/core/duration';
import { openKuma, webMonitor } from '../tests/features/imports/kuma-tables';
import { httpServer } from '../tests/support/servers';
import { startPerseid } from '../tests/system/perseid';
import { ROOT, temporaryFolder } from '../tests/system/processes';

const MONITORS = 25;
const INTERVAL_S = 60;
/** What a heartbeat takes in a real database, with its indexes. Padding stands in for the indexes that are not read. */
const BYTES_PER_ROW = 170;

/** All monitors' heartbeats are interleaved, as Kuma writes them. One check in 500 starts an outage of five. */
function generate(file, megabytes) {
  const rounds = Math.ceil((megabytes * 1024 ** 2) / BYTES_PER_ROW / MONITORS);
  const start = Math.floor(Date.now() / SECOND) - (rounds + 60) * INTERVAL_S;
  const database = openKuma(file, {
    monitor: Array.from({ length: MONITORS }, (_, index) => webMonitor(index + 1)),
  });
  database.exec(`PRAGMA journal_mode = OFF; PRAGMA cache_size = -50000; ALTER TABLE heartbeat ADD COLUMN padding;
    WITH RECURSIVE round(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM round WHERE n + 1 < ${rounds})
    INSERT INTO heartbeat (monitor_id, status, msg, time, ping, padding)
    SELECT id, n % 500 >= 5, iif(n % 500 >= 5, '200 - OK', 'Request failed with status code 503'),
      datetime(${start} + n * ${INTERVAL_S} + id, 'unixepoch') || '.123', 20 + abs(random()) % 200, zeroblob(86)
    FROM round CROSS JOIN monitor`);
  database.close();
  const down = Math.floor(rounds / 500) * 5 + Math.min(rounds % 500, 5);
  return { rounds, from: start * SECOND, uptime: 1 - down / rounds };
}

function residentMegabytes(pid) {
  return Number(/VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

async function measure(perseid, file, { rounds, from, uptime }) {
  const arrivals = [];
  const target = await httpServer((_, response) => response.end(String(arrivals.push(performance.now()))));
  const { _id: watcher } = await perseid.admin.call('monitors.create', { url: target.url, interval: SECOND });
  await perseid.admin.untilState(watcher, 'up');
  const memory = [residentMegabytes(perseid.pid)];
  const sampler = setInterval(() => memory.push(residentMegabytes(perseid.pid)), 250);

  const env = { ...process.env, PERSEID_URL: perseid.root, PERSEID_TOKEN: perseid.admin.token };
  const command = (...flags) =>
    promisify(execFile)('node', [path.join(ROOT, 'standalone/run.mjs'), 'import', file, ...flags], { env });
  const timed = async (name, ...flags) => {
    const started = performance.now();
    const { stderr } = await command(...flags);
    console.log(
      `${name}: ${((performance.now() - started) / SECOND).toFixed(1)} s, ${stderr.split('\n').length - 1} lines of progress`,
    );
  };
  await timed('Dry run', '--dry-run');
  await timed('Import', '--paused');
  clearInterval(sampler);

  const delays = arrivals.slice(2).map((time, index) => Math.max(0, time - arrivals[index + 1] - SECOND));
  delays.sort((first, second) => first - second);
  const [high, most] = [delays[Math.floor(delays.length * 0.99)], delays.at(-1)].map(Math.round);
  console.log(
    `Server memory: ${Math.round(memory[0])} MB before, ${Math.round(Math.max(...memory))} MB at most`,
  );
  console.log(
    `A check every second was late by ${high} ms (p99), ${most} ms at most, over ${delays.length} checks`,
  );
  const [{ _id: monitorId }] = await perseid.admin.read('status.list', { search: 'Site 25' });
  const summary = await perseid.admin.call('stats.summary', { monitorId, from: from - DAY, to: Date.now() });
  console.log(`One monitor: ${summary.checks} of ${rounds} checks, uptime ${summary.uptime} of ${uptime}`);
}

async function main() {
  const file = path.join(temporaryFolder(), 'kuma.db');
  let perseid;
  try {
    const expected = generate(file, Number(process.argv[2] ?? 1024));
    console.log(
      `${Math.round(fs.statSync(file).size / 1024 ** 2)} MB, ${expected.rounds * MONITORS} heartbeats`,
    );
    perseid = await startPerseid({ settings: {} });
    await measure(perseid, file, expected);
  } finally {
    fs.rmSync(file, { force: true });
    await perseid?.stop();
  }
  process.exit();
}

void main();
