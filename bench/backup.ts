// A backup of a running Perseid, and its restore: how long each takes, and the most memory that the command holds.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { MongoClient } from 'mongodb';
import { MINUTE } from '../imports/core/duration';
import { packCheck } from '../imports/engine/recording/check-store';
import { result } from '../tests/support/results';
import { startPerseid } from '../tests/system/perseid';
import { startDatabase } from '../tests/system/databases';
import { launch, temporaryFolder } from '../tests/system/processes';

const SCALE = Number(process.argv[2] ?? 1);
const [MONITORS, BUCKETS, FILES] = [100 * SCALE, 1000, 4 * SCALE];
const FILE_BYTES = 50 * 1024 * 1024;

/** A week of checks at one a minute. */
async function seedChecks(url) {
  const client = new MongoClient(url);
  const first = Math.floor(Date.now() / (10 * MINUTE) - BUCKETS) * 10 * MINUTE;
  const time = () => Math.round(Math.random() * 2000) / 10;
  const lineAt = (fired) =>
    packCheck('', result('up', fired, { duration: time(), phases: { connect: time(), firstByte: time() } }))
      .line;
  for (let monitor = 0; monitor < MONITORS; monitor++) {
    const buckets = Array.from({ length: BUCKETS }, (_, index) => {
      const start = first + index * 10 * MINUTE;
      const lines = Array.from({ length: 10 }, (_, minute) => lineAt(start + minute * MINUTE));
      return { _id: { monitorId: `monitor-${monitor}`, start: new Date(start) }, lines, mark: 'mark' };
    });
    await client.db().collection('checks').insertMany(buckets);
  }
  await client.close();
}

async function measure(parameters, environment) {
  const started = performance.now();
  const running = launch('node', ['standalone/run.mjs', ...parameters], environment);
  let peak = 0;
  const watching = setInterval(async () => {
    const status = await fs.promises.readFile(`/proc/${running.child.pid}/status`, 'utf8').catch(() => '');
    peak = Math.max(peak, Number(/VmHWM:\s+(\d+)/.exec(status)?.[1] ?? 0));
  }, 50);
  if ((await running.exited) !== 0) throw new Error(running.output);
  clearInterval(watching);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(
    `${running.output.trim()}\n  ${seconds} s, and at most ${Math.round(peak / 1024)} MB of memory`,
  );
}

async function main() {
  const database = await startDatabase();
  await seedChecks(database.url);
  const perseid = await startPerseid({ settings: {}, environment: { MONGO_URL: database.url } });
  const { _id } = await perseid.admin.call('incidents.create', { title: 'Files' });
  const body = Buffer.concat([Buffer.of(0x1f, 0x8b, 8), randomBytes(FILE_BYTES - 3)]);
  for (let index = 0; index < FILES; index++) {
    const upload = { method: 'POST', body };
    const { status, text } = await perseid.admin.request(
      `/api/attachments?incidentId=${_id}&name=a.gz`,
      upload,
    );
    if (status !== 200) throw new Error(text);
  }
  console.log(`${MONITORS * BUCKETS * 10} checks, and ${FILES} attachments of 50 MB`);
  const file = path.join(temporaryFolder(), 'perseid.backup');
  await measure(['backup', file], { MONGO_URL: database.url });
  await perseid.stop();
  await database.stop();
  await measure(['restore', file], { DATA_DIR: temporaryFolder() });
}

void main();
