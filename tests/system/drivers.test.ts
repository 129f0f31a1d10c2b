// What Perseid assumes of BullMQ, ioredis and the MongoDB driver.
import assert from 'node:assert/strict';
import dns from 'node:dns';
import net from 'node:net';
import { Redis } from 'ioredis';
import { MongoBulkWriteError, MongoClient, MongoNetworkError, MongoServerError } from 'mongodb';
import { createCollection } from '../../imports/backup/restore';
import { storeOn } from '../../imports/db/open';
import { isUnavailable } from '../../imports/db/store';
import { JobBoard } from '../../imports/engine/cluster/job-board';
import { PARTS } from '../../imports/engine/cluster/parts';
import { needProgram } from '../support/machine';
import { afterTest, cleanUpAfterEach, freePort, listen } from '../support/servers';
import { until } from '../support/wait';
import { startRedis } from './redis';

describe('the board of jobs', () => {
  cleanUpAfterEach();
  let redis, admin;
  before(async function () {
    needProgram(this, 'redis-server');
    redis = await startRedis();
    admin = new Redis(redis.url);
  });
  beforeEach(() => admin.flushall());
  after(async () => {
    admin?.disconnect();
    await redis?.stop();
  });

  async function open(url = redis.url) {
    const board = await JobBoard.open(url, 'parts', 'one');
    afterTest(() => board.close());
    return board;
  }

  for (const [what, key] of [
    ["a job's data", 'shard-7'],
    ['the list of waiting jobs', 'wait'],
  ]) {
    it(`gives out every part after Redis has evicted ${what}`, async () => {
      const board = await open();
      await until(() => board.survey());
      assert.equal(await admin.del(`bull:parts:${key}`), 1);
      await board.take((await board.survey()).free);
      assert.deepEqual(board.held.sort(), PARTS.toSorted());
    });
  }

  it('lists a server again whose connections were lost without a word', async () => {
    // As after the restart of Redis's machine: a client learns of it only when it next sends something.
    const losses = [];
    const proxy = net.createServer((client) => {
      const onward = net.connect(Number(new URL(redis.url).port), '127.0.0.1').on('error', () => {});
      client.pipe(onward).pipe(client, { end: false });
      client.on('close', () => onward.destroy());
      losses.push(() => {
        client
          .unpipe(onward)
          .on('data', () => client.resetAndDestroy())
          .resume();
        onward.destroy();
      });
    });
    const board = await open(`redis://127.0.0.1:${await listen(proxy)}`);
    const isListed = async () => (await board.survey()).workers.includes('one');
    await until(async () => (await isListed()) && (await admin.client('LIST')).match(/cmd=info/));
    for (const lose of losses) lose();
    await until(isListed);
  });

  it('connects anew when its Redis has become a replica', async () => {
    const board = await open();
    await until(() => board.survey());
    await board.take(1);
    await admin.replicaof('127.0.0.1', await freePort());
    afterTest(() => admin.replicaof('NO', 'ONE'));
    const connections = async () => /total_connections_received:(\d+)/.exec(await admin.info('stats'))[1];
    const before = await connections();
    await assert.rejects(board.survey());
    await until(async () => (await connections()) !== before);
  });

  it('says why a Redis with several addresses cannot be reached', async () => {
    const [{ lookup }, port] = [dns, await freePort()];
    const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }));
    dns.lookup = (_name, _options, done) => setImmediate(done, null, addresses);
    afterTest(() => (dns.lookup = lookup));
    const board = await open(`redis://redis.test:${port}`);
    await until(() => board.fault !== undefined);
    await assert.rejects(board.survey(), /ECONNREFUSED 127.0.0.1.*ECONNREFUSED 127.0.0.2/);
  });
});

describe('a MongoDB that is not the embedded one', () => {
  it('is read from its primary, whatever the URL prefers', () => {
    const client = new MongoClient('mongodb://127.0.0.1:1/perseid?readPreference=secondaryPreferred');
    assert.equal(storeOn(client.db()).monitors.readPreference.mode, 'primary');
  });

  it('counts as away during an election, and when a bulk write loses its connection', () => {
    const refusals = [10107, 11602, 11000].map((code) => new MongoServerError({ message: 'No', code }));
    const errors = [new MongoNetworkError('Reset'), ...refusals];
    const inBulk = errors.map((error) => new MongoBulkWriteError(error, {}));
    for (const each of [errors, inBulk]) assert.deepEqual(each.map(isUnavailable), [true, true, true, false]);
  });

  it("gets a backup's collections though it refuses their compression", async () => {
    const made = [];
    async function command(given) {
      if (given.storageEngine || given.capped) throw new Error('Not allowed');
      made.push(given);
    }
    await createCollection({ command }, { name: 'checks', options: { storageEngine: {}, validator: {} } });
    assert.deepEqual(made, [{ create: 'checks', validator: {} }]);
    await assert.rejects(createCollection({ command }, { name: 'log', options: { capped: true } }));
  });
});
