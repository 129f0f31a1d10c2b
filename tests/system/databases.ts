import { MongoClient } from 'mongodb';
import { freePort } from '../support/servers';
import { until } from '../support/wait';
import { launch, processesOf, temporaryFolder } from './processes';

const SET = 'tests';

/** `npm run db`, on the engine of this run of the tests unless `environment` names another. */
export async function startDatabase(dataFolder = temporaryFolder(), port?, environment = {}) {
  const running = launch(process.execPath, ['standalone/run.mjs', 'db'], {
    DATA_DIR: dataFolder,
    PORT: String(port ?? (await freePort())),
    ...environment,
  });
  const [, url] = await running.untilOutput(/MONGO_URL=(\S+)\n/);
  return { url, process: running, stop: running.stop };
}

/** The process that holds the data, of those that a server or `npm run db` has started. */
export function databasePid(running) {
  return processesOf(running).find(({ command }) => /database\.js|^\S+ --dbpath=/.test(command))?.pid;
}

async function startMember() {
  const port = await freePort();
  const flags = {
    dbpath: temporaryFolder(),
    port,
    bind_ip: '127.0.0.1',
    replSet: SET,
    wiredTigerCacheSizeGB: 0.25,
  };
  const parameters = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  const member = {
    host: `127.0.0.1:${port}`,
    process: undefined,
    async start() {
      member.process = launch(process.env.MONGOD, [...parameters, '--nounixsocket']);
      await member.process.untilOutput(/Waiting for connections/);
    },
    async ask(command) {
      const client = new MongoClient(`mongodb://${member.host}`, { directConnection: true });
      return client
        .db('admin')
        .command(command)
        .finally(() => client.close());
    },
  };
  await member.start();
  return member;
}

/** A replica set of the `mongod` that MONGOD names. `settings` are those of its configuration. */
export async function startReplicaSet(size, settings = {}) {
  const members = await Promise.all(Array.from({ length: size }, startMember));
  const hosts = members.map(({ host }) => host);
  await members[0].ask({
    replSetInitiate: { _id: SET, members: hosts.map((host, _id) => ({ _id, host })), settings },
  });
  async function primary() {
    const answers = await Promise.all(members.map((member) => member.ask({ hello: 1 })));
    return members.find((_, index) => answers[index].isWritablePrimary);
  }
  await until(primary, 60_000);
  return {
    url: `mongodb://${hosts.join()}/perseid?replicaSet=${SET}`,
    primary,
    // An orderly stop of a member takes 15 s.
    stop: () => Promise.all(members.map((member) => member.process.stop('SIGKILL'))),
  };
}
