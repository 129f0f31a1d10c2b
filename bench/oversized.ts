// `npm run bench -- oversized [--meteor]` sends the started product input that is too large, deep or wide, by every
// way in. It fails if one is not refused or anything is logged, and prints what the refusals cost.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { CASES, prepareSite, SOCKJS_CASES } from '../tests/support/oversized';
import { startPerseid } from '../tests/system/perseid';
import { cpuOf, memoryOf, timeOf } from './support/usage';

const { values: options } = parseArgs({ options: { meteor: { type: 'boolean', default: false } } });

/** The kernel's high-water mark of the resident set since the last call, in megabytes. */
function takePeak(pid) {
  const peak = Number(/VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  fs.writeFileSync(`/proc/${pid}/clear_refs`, '5');
  return peak;
}

async function measure(pid, name, deliver) {
  takePeak(pid);
  const [memory, cpu] = [memoryOf(pid), cpuOf(pid)];
  const ms = Math.round(await timeOf(deliver));
  const peak = Math.round(takePeak(pid));
  return { name, ms, 'CPU ms': cpuOf(pid) - cpu, 'rise MB': Math.max(0, Math.round(peak - memory)), peak };
}

async function main() {
  const perseid = await startPerseid({
    settings: {},
    underMeteor: options.meteor,
    environment: { LOG_LEVEL: 'warn' },
  });
  try {
    const site = await prepareSite(perseid, (domain, fields) =>
      perseid.admin.call(`${domain}.create`, fields),
    );
    const [atStart, logged] = [Math.round(memoryOf(perseid.pid)), perseid.process.output];
    const rows = [];
    for (const { name, prepare } of options.meteor ? [...CASES, ...SOCKJS_CASES] : CASES)
      rows.push(await measure(perseid.pid, name, prepare(site)));
    console.table(rows, ['name', 'ms', 'CPU ms', 'rise MB']);
    const most = (column) => rows.reduce((worst, row) => (row[column] > worst[column] ? row : worst));
    console.log(`${rows.length} refusals under ${options.meteor ? 'Meteor' : 'npm start'}`);
    console.log(`Longest time to a refusal: ${most('ms').ms} ms (${most('ms').name})`);
    console.log(`Rise in peak memory: ${most('peak').peak - atStart} MB, from ${atStart} MB`);
    assert.equal((await perseid.admin.request('/healthz')).status, 200);
    assert.equal(perseid.process.output.slice(logged.length), '', 'A refusal must log nothing');
  } finally {
    await perseid.stop();
  }
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
