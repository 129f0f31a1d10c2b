// Makes the bundle that the tests of tests/system/ then run, by the steps of docs/install.md.
import assert from 'node:assert/strict';
import path from 'node:path';
import { launch } from '../processes';

const TIMEOUT_MS = 900_000;

async function succeeds(parameters, environment?, folder?) {
  const meteor = launch('meteor', parameters, environment, folder);
  setTimeout(() => meteor.stop('SIGKILL'), TIMEOUT_MS).unref();
  assert.equal(await meteor.exited, 0, meteor.output);
  await meteor.stop();
}

async function main() {
  const bundle = process.env.PERSEID_BUNDLE;
  await succeeds(['build', '--directory', path.dirname(bundle)]);
  await succeeds(
    ['npm', 'install', '--omit=dev', '--prefer-offline', '--no-audit', '--no-fund'],
    // Native code needs no rebuilding on the machine that it was installed on.
    { METEOR_SKIP_NPM_REBUILD: '1' },
    path.join(bundle, 'programs', 'server'),
  );
}

main();
