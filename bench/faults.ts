// The fault suite: `npm run bench -- faults [NAME…] [--meteor]`. Each fault is done to real processes, and what must
// hold is asserted. It takes about a quarter of an hour, so CI runs only the short kin of these in tests/system/.
import { parseArgs } from 'node:util';
import { databaseAway, fullDisk } from './faults/database';
import { failover } from './faults/failover';
import { kills } from './faults/kills';
import { allFail, allHang, overload } from './faults/masses';
import { clockJump, freeze } from './faults/time';

const FAULTS = { kills, databaseAway, failover, fullDisk, allFail, allHang, overload, freeze, clockJump };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { meteor: { type: 'boolean', default: false }, seed: { type: 'string', default: '1' } },
});

async function main() {
  const unknown = positionals.find((name) => !(name in FAULTS));
  if (unknown)
    throw new Error(`There is no fault "${unknown}". There are: ${Object.keys(FAULTS).join(', ')}.`);
  const failed = [];
  for (const name of positionals.length > 0 ? positionals : Object.keys(FAULTS)) {
    console.log(`\n${name}`);
    const cleanUps = [];
    const atEnd = (cleanUp) => cleanUps.unshift(cleanUp);
    const options = { underMeteor: values.meteor, seed: Number(values.seed), atEnd, installs: [] };
    await FAULTS[name](options).catch((error) => {
      failed.push(name);
      console.log('  FAILED', error);
      for (const { perseid } of options.installs) console.log(perseid.process.output.slice(-4000));
    });
    for (const cleanUp of cleanUps) await cleanUp();
  }
  if (failed.length > 0) throw new Error(`Failed: ${failed.join(', ')}`);
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error.message);
    process.exit(1);
  },
);
