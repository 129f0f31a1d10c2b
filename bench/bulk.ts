// How long it takes to pause, resume, tag and delete 10,000 monitors, and until the engine has acted on all of it.
import { inPortions } from '../imports/core/collections';
import { until } from '../tests/support/wait';
import { startInstall } from './support/install';

const MONITORS = Number(process.env.MONITORS ?? 10_000);
const STEPS = [['pause'], ['resume'], ['edit', { addTags: ['bench'] }], ['remove']];

async function main() {
  const ids = Array.from({ length: MONITORS }, (_, index) => `job-${index}`);
  const install = await startInstall(
    Object.fromEntries(ids.map((name) => [name, { type: 'heartbeat', name, period: '1d' }])),
  );
  const { monitors } = install.store;
  await monitors.updateMany({}, { $set: { managed: false } });
  const waiting = { $or: [{ 'pending._id': { $gte: '' } }, { dueAt: new Date(0) }] };
  for (const [name, argument] of STEPS) {
    const started = performance.now();
    const seconds = () => ((performance.now() - started) / 1000).toFixed(1);
    let done = 0;
    for (const portion of inPortions(ids, 500))
      done += (await install.perseid.admin.call(`bulk.${name}`, { ids: portion, ...argument })).done;
    const answered = seconds();
    await until(async () => !(await monitors.findOne(waiting)), 900_000);
    console.log(`bulk.${name}: ${done} monitors in ${answered} s, and all acted on after ${seconds()} s`);
  }
  await install.stop();
}

void main();
