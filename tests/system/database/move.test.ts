import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Double, GridFSBucket, Long, MongoClient } from 'mongodb';
import { copyAll, verifyCopy } from '../../../standalone/database/copy';
import { readRecord } from '../../../standalone/database/folder';
import { perseid as runCommand } from '../../support/cli';
import { needMongod } from '../../support/machine';
import { afterTest, cleanUpAfterEach, freePort } from '../../support/servers';
import { until } from '../../support/wait';
import { dump } from '../backup/support';
import { databasePid, startDatabase } from '../databases';
import { processesOn } from '../processes';
import {
  launchCommand,
  machineWith,
  newFolder,
  realMongod,
  succeed,
  withFolder,
  withMongod,
} from './support';

const MOVE = ['move-to-mongod'];
const EMBEDDED = { DATABASE_ENGINE: 'embedded' };

/** What a careless copy would change, and more documents than one batch. */
async function fill(client) {
  const database = client.db();
  const odd = new Map().set('_id', 'odd').set('b', new Double(1)).set('12', Long.fromInt(2));
  await database
    .collection('notes')
    .insertMany([odd, ...Array.from({ length: 1500 }, (_, _id) => ({ _id }))]);
  await database.collection('notes').createIndex({ b: 1, a: -1 }, { unique: true, sparse: true });
  await database.createCollection('empty', { validator: { name: { $type: 'string' } } });
  await client.db('other').collection('notes').insertOne({ _id: 'elsewhere' });
  await once(new GridFSBucket(database).openUploadStream('file').end(randomBytes(3_000_000)), 'finish');
}

/** Only the embedded engine spells out an index's default collation. */
async function contentsOf(client) {
  const dumps = [await dump(client.db()), await dump(client.db('other'))];
  return JSON.parse(JSON.stringify(dumps, (key, value) => (key === 'collation' ? undefined : value)));
}

describe('the move of a folder to mongod', function () {
  this.timeout(180_000);
  cleanUpAfterEach();
  const template = newFolder();
  let original;
  before(async function () {
    needMongod(this);
    const fillAndRead = (client) => fill(client).then(() => contentsOf(client));
    original = (await withFolder(template, EMBEDDED, fillAndRead)).result;
  });

  function embeddedFolder() {
    const folder = newFolder();
    fs.cpSync(path.join(template, 'db'), path.join(folder, 'db'), { recursive: true });
    return folder;
  }

  async function assertWholeOn(engine, folder) {
    assert.equal(readRecord(folder).engine, engine);
    const { result, output } = await withFolder(folder, withMongod(), contentsOf);
    assert.deepEqual(result, original);
    return output;
  }

  /** A machine whose mongod runs `script` as it starts for the `count`th time: 1 to copy, and 2 to verify. */
  const machineThat = (count, script) =>
    machineWith({
      mongod: `[ "$1" = --version ] || { echo >>"$home/starts"; [ $(wc -l <"$home/starts") = ${count} ] && { ${script}; }; }
        ${realMongod()}`,
    });
  const PAUSE = 'touch "$home/paused"; until [ -e "$home/go" ]; do sleep 0.05; done';
  const untilPaused = ({ home }) => until(() => fs.existsSync(path.join(home, 'paused')));

  it('keeps every byte and index, and leaves the old data whole until the user deletes it', async () => {
    const [DATA_DIR, wayBack] = [embeddedFolder(), newFolder()];
    const environment = { ...withMongod(), DATA_DIR };
    const { json } = await succeed([...MOVE, '--json'], environment);
    assert.deepEqual([json.moved, json.collections, json.documents, json.indexes], [true, 5, 1515, 3]);
    assert.match(await assertWholeOn('mongod', DATA_DIR), /db holds the data from before the move/);
    assert.match((await succeed(MOVE, environment)).stdout, /is on mongod \S+ already/);

    fs.mkdirSync(wayBack);
    fs.renameSync(json.oldData, path.join(wayBack, 'db'));
    assert.doesNotMatch(await assertWholeOn('mongod', DATA_DIR), /before the move/);
    await assertWholeOn('embedded', wayBack);
  });

  it('loses nothing to kill -9 at any step, and can be run again', async () => {
    const DATA_DIR = embeddedFolder();
    const drafts = () => fs.readdirSync(DATA_DIR).filter((name) => name.startsWith('mongod-'));
    const tablesIn = (draft) =>
      fs.readdirSync(path.join(DATA_DIR, draft)).filter((name) => /^collection/.test(name));
    for (const [isDue, withEngines] of [
      [() => processesOn(DATA_DIR).length > 0, true],
      // mongod has three tables of its own.
      [({ output }) => /Copying/.test(output) && tablesIn(drafts()[0]).length > 3, true],
      [({ output }) => /Verifying/.test(output), false],
    ]) {
      // The pause keeps the move from finishing before it is killed.
      const moving = launchCommand(MOVE, { ...machineThat(2, PAUSE).environment, DATA_DIR });
      await until(() => isDue(moving));
      moving.child.kill('SIGSTOP');
      // As a power cut would, so that neither engine closes its files.
      for (const { pid } of withEngines ? processesOn(DATA_DIR) : [])
        spawnSync('kill', ['-KILL', String(pid)]);
      moving.child.kill('SIGKILL');
      await until(() => processesOn(DATA_DIR).length === 0);
      await withFolder(DATA_DIR, withMongod(), async (client) =>
        assert.deepEqual(await contentsOf(client), original),
      );
    }

    const last = launchCommand(MOVE, { ...withMongod(), DATA_DIR });
    await until(() => readRecord(DATA_DIR).engine === 'mongod');
    await last.stop('SIGKILL');
    await assertWholeOn('mongod', DATA_DIR);
    assert.deepEqual(drafts(), []);
  });

  it('refuses a folder that is in use', async () => {
    const DATA_DIR = embeddedFolder();
    await withFolder(DATA_DIR, EMBEDDED, async () => {
      const { code, stderr } = await runCommand(MOVE, { environment: { ...withMongod(), DATA_DIR } });
      assert.match(stderr, /is in use by another Perseid/);
      assert.deepEqual([code, fs.readdirSync(DATA_DIR).sort()], [1, ['db', 'running.json']]);
    });
  });

  it('keeps a start that has waited for it from opening the old data', async () => {
    const [DATA_DIR, machine] = [embeddedFolder(), machineThat(2, PAUSE)];
    const moving = launchCommand(MOVE, { ...machine.environment, DATA_DIR });
    await untilPaused(machine);
    const start = launchCommand(['db'], { ...withMongod(), DATA_DIR, PORT: String(await freePort()) });
    const waiting = await until(() => databasePid(start));
    process.kill(waiting, 'SIGSTOP');
    fs.writeFileSync(path.join(machine.home, 'go'), '');
    assert.equal(await moving.exited.finally(() => process.kill(waiting, 'SIGCONT')), 0);
    await start.untilOutput(/Perseid cannot start\. .* (has just been moved to mongod|is in use)/);
  });

  it('stays on the embedded engine if the copy does not verify', async () => {
    const loseTheCopy = 'find "${1#--dbpath=}" -mindepth 1 -delete';
    const [DATA_DIR, { environment }] = [embeddedFolder(), machineThat(2, loseTheCopy)];
    const { code, stderr } = await runCommand(MOVE, { environment: { ...environment, DATA_DIR } });
    assert.match(stderr, /the folder stays on the embedded engine\. The copy of \S+ differs/);
    assert.deepEqual([code, fs.readdirSync(DATA_DIR)], [1, ['db']]);
  });

  it('says what it lacks', async () => {
    const [bare, DATA_DIR] = [machineWith().environment, embeddedFolder()];
    for (const [environment, code, message] of [
      [{ ...bare, DATA_DIR }, 1, /There is no mongod to move to: put mongod or micromamba on PATH/],
      [{ ...bare, DATA_DIR: newFolder() }, 3, /There is no database in/],
      [{ ...bare, DATA_DIR, ...EMBEDDED }, 2, /DATABASE_ENGINE is embedded/],
    ]) {
      const outcome = await runCommand(MOVE, { environment });
      assert.match(outcome.stderr, message);
      assert.equal(outcome.code, code);
    }
  });

  it('finds each kind of difference in a copy', async () => {
    const servers = await Promise.all([
      startDatabase(embeddedFolder(), undefined, EMBEDDED),
      startDatabase(newFolder(), undefined, withMongod()),
    ]);
    const [from, to] = servers.map(({ url }) => new MongoClient(url));
    afterTest(() => Promise.all([from.close(), to.close(), ...servers.map(({ stop }) => stop())]));
    await copyAll(from, to);
    await verifyCopy(from, to);

    // The collections are compared by name, so each harm comes before the earlier ones.
    const copy = to.db();
    for (const [name, harm] of [
      ['notes', () => copy.collection('notes').dropIndexes()],
      ['fs.files', () => copy.collection('fs.files').deleteMany({})],
      [
        'fs.chunks',
        () => copy.collection('fs.chunks').updateOne({ n: 7 }, { $set: { data: randomBytes(9) } }),
      ],
      ['empty', () => copy.command({ collMod: 'empty', validator: {} })],
    ]) {
      await harm();
      await assert.rejects(verifyCopy(from, to), {
        message: `The copy of perseid.${name} differs from the original.`,
      });
    }
  });
});
