import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { installedMongod, installMongod } from '../../../standalone/database/install';
import { cleanUpAfterEach, freePort } from '../../support/servers';
import { until } from '../../support/wait';
import { processesOn } from '../processes';
import { HANGING, installing, launchCommand, machineWith, mongodOf, newFolder } from './support';

const WORKING = installing(mongodOf('8.0.4'));

describe('an install of mongod', () => {
  cleanUpAfterEach();

  async function install({ environment }, limitMs?) {
    const said = [];
    const mongod = await installMongod('8.0', { environment, limitMs, report: (words) => said.push(words) });
    return { version: mongod?.version, said: said.join('\n') };
  }

  async function assertOneInstall(machine) {
    assert.deepEqual(machine.cached(), [
      'mongod-8.0',
      fs.readlinkSync(path.join(machine.cache, 'mongod-8.0')),
    ]);
    assert.equal((await installedMongod('8.0', machine.environment)).version, '8.0.4');
  }

  it("takes conda-forge alone, whatever the user's channels, and keeps no downloads", async () => {
    const machine = machineWith({
      micromamba: `mkdir "$CONDA_PKGS_DIRS" || exit; ${WORKING}`,
      conda: WORKING,
    });
    await install(machine);
    assert.match(
      machine.installs().join('\n'),
      /^micromamba create --yes --quiet --override-channels --channel conda-forge --prefix \S+ mongodb=8\.0$/,
    );
    await assertOneInstall(machine);
    assert.deepEqual(fs.readdirSync(path.join(machine.cache, 'mongod-8.0')), ['env']);
  });

  it('goes on to the next installer if one fails, or installs a mongod that does not run', async () => {
    const machine = machineWith({
      micromamba: `${WORKING}; echo "Disk full"; exit 1`,
      mamba: installing('kill -ILL $$'),
      conda: WORKING,
    });
    const { said } = await install(machine);
    assert.match(said, /^micromamba could not install mongod: Disk full$/m);
    assert.match(said, /^mamba could not install mongod: .*it needs a newer processor$/m);
    await assertOneInstall(machine);
  });

  it('fails in words if the cache cannot be made', async () => {
    const machine = machineWith({ micromamba: WORKING });
    fs.writeFileSync(machine.environment.XDG_CACHE_HOME, '');
    const { version, said } = await install(machine);
    assert.equal(version, undefined);
    assert.match(said, /could not install mongod: ENOTDIR/);
  });

  it('is ended at its time limit, though it ignores the request to stop', async () => {
    const machine = machineWith({ micromamba: `trap '' TERM; ${HANGING}`, conda: WORKING });
    const { version, said } = await install(machine, 500);
    assert.deepEqual([version, machine.cached(), processesOn(machine.home)], [undefined, [], []]);
    assert.match(said, /could not install mongod: it took too long/);
  });

  it('leaves one copy if two run at once', async () => {
    const waitForBoth = 'until [ "$(wc -l <"$home/calls")" -ge 2 ]; do sleep 0.05; done';
    const machine = machineWith({ micromamba: `${waitForBoth}; ${WORKING}` });
    const both = await Promise.all([install(machine), install(machine)]);
    assert.deepEqual(
      both.map(({ version }) => version),
      ['8.0.4', '8.0.4'],
    );
    await assertOneInstall(machine);
  });

  it('leaves no process, no files and no data folder after kill -9 of Perseid', async () => {
    const [machine, DATA_DIR] = [machineWith({ micromamba: HANGING }), newFolder()];
    const running = launchCommand(['db'], {
      ...machine.environment,
      DATA_DIR,
      PORT: String(await freePort()),
    });
    await until(() => fs.existsSync(path.join(machine.home, 'begun')));
    running.child.kill('SIGKILL');
    await until(() => processesOn(machine.home).length === 0);
    assert.deepEqual([machine.cached(), fs.existsSync(DATA_DIR)], [[], false]);
  });

  it('replaces one that a power cut has damaged', async () => {
    const machine = machineWith({ micromamba: WORKING });
    await install(machine);
    const damaged = fs.realpathSync(path.join(machine.cache, 'mongod-8.0'));
    const abandoned = fs.mkdtempSync(path.join(machine.cache, 'mongod-8.0-'));
    fs.truncateSync(path.join(damaged, 'env', 'bin', 'mongod'));
    for (const folder of [damaged, abandoned]) fs.utimesSync(folder, 0, 0);
    assert.equal(await installedMongod('8.0', machine.environment), undefined);
    await install(machine);
    await assertOneInstall(machine);
  });
});
