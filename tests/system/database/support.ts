// Machines with and without mongod and conda, made of scripts. Nothing else is on their PATH, so no real install can start.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { MongoClient } from 'mongodb';
import { perseid as runCommand } from '../../support/cli';
import { afterTest, freePort } from '../../support/servers';
import { startDatabase } from '../databases';
import { launch, temporaryFolder } from '../processes';
import { fixturePath } from '../released/fixtures';

/** A script that only knows how to tell its version. */
export const mongodOf = (version) => `echo "db version v${version}"`;

export const realMongod = () => `exec "${process.env.MONGOD}" "$@"`;

/** An installer's script that makes an environment with `mongod` as its script. */
export const installing = (mongod) => `
mkdir -p "$prefix/bin"
cat >"$prefix/bin/mongod" <<'END'
#!/bin/sh
${mongod}
END
chmod +x "$prefix/bin/mongod"`;

/** An installer's script that gets half way, says so with a file, and never ends by itself. */
export const HANGING = 'mkdir -p "$prefix/bin"; touch "$home/begun"; tail -f "$home/begun" & wait';

/** `programs` are shell scripts by name. In them, `$prefix` follows --prefix, and `$home` is the machine's folder. */
export function machineWith(programs = {}) {
  const home = temporaryFolder();
  const [bin, cache, calls] = ['bin', 'cache', 'calls'].map((name) => path.join(home, name));
  fs.mkdirSync(bin);
  const machine = {
    home,
    environment: { PATH: bin, XDG_CACHE_HOME: cache, MONGOD: '', DATABASE_ENGINE: '' },
    pathOf: (name) => path.join(bin, name),
    add(name, script) {
      const start = `#!/bin/sh
        PATH=/usr/bin:/bin home="${home}"
        for word; do [ "$last" = --prefix ] && prefix=$word; last=$word; done
        [ "$1" = create ] && echo "${name} $*" >>"${calls}"`;
      fs.writeFileSync(machine.pathOf(name), `${start}\n${script}\n`, { mode: 0o755 });
    },
    installs: () => (fs.existsSync(calls) ? fs.readFileSync(calls, 'utf8').trim().split('\n') : []),
    cache: path.join(cache, 'perseid'),
    cached: () => fs.readdirSync(machine.cache).sort(),
  };
  for (const [name, script] of Object.entries(programs)) machine.add(name, script);
  return machine;
}

/** The environment of a machine that has the real mongod, and nothing else. */
export const withMongod = () => ({ ...machineWith().environment, MONGOD: process.env.MONGOD });

export const newFolder = () => path.join(temporaryFolder(), 'data');

export function launchCommand(words, environment) {
  const running = launch(process.execPath, ['standalone/run.mjs', ...words], environment);
  afterTest(running.stop);
  return running;
}

export async function succeed(words, environment) {
  const outcome = await runCommand(words, { environment });
  assert.equal(outcome.code, 0, outcome.stderr);
  return outcome;
}

/** Opens `folder`, gives its client to `work`, and closes it. Gives the result and what the process said. */
export async function withFolder(folder, environment, work = async (_client) => {}) {
  const database = await startDatabase(folder, undefined, environment);
  const client = new MongoClient(database.url);
  try {
    return { result: await work(client), output: database.process.output };
  } finally {
    await client.close();
    await database.stop();
  }
}

/** The hash of every file, by name. */
export function filesIn(folder) {
  if (!fs.existsSync(folder)) return undefined;
  const hashOf = (file) =>
    fs.statSync(file).isFile() && createHash('sha256').update(fs.readFileSync(file)).digest('hex');
  return fs.readdirSync(folder, { recursive: true }).map((name) => [name, hashOf(path.join(folder, name))]);
}

/** Expects a start on `folder` to be refused, and to leave the folder as it is. Gives its words. */
export async function refusalOn(folder, environment) {
  const before = filesIn(folder);
  const running = launchCommand(['db'], { ...environment, DATA_DIR: folder, PORT: String(await freePort()) });
  await running.untilOutput(/Perseid cannot start.*\n/);
  assert.equal(await running.exited, 1);
  assert.deepEqual(filesIn(folder), before);
  return running.output;
}

/** A folder as the first release left it: on the embedded engine, with no record of that. */
export async function releasedFolder(format) {
  const DATA_DIR = newFolder();
  await succeed(['restore', fixturePath(format, 'perseid.backup')], {
    DATA_DIR,
    DATABASE_ENGINE: 'embedded',
  });
  fs.rmSync(path.join(DATA_DIR, 'db', 'engine.json'));
  return DATA_DIR;
}
