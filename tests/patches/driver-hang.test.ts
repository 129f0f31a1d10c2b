import assert from 'node:assert/strict';
import { MongoInternals } from 'meteor/mongo';
import { app } from '../support/app';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { until } from '../support/wait';

describe("the runtime's database driver", () => {
  cleanUpAfterEach();

  it('ends a command whose socket was destroyed just before it was sent', async () => {
    await app();
    const { client: own } = MongoInternals.defaultRemoteCollectionDriver().mongo.db;
    const client = new own.constructor(process.env.MONGO_URL);
    afterTest(() => client.close());
    await client.db().command({ ping: 1 });
    const [{ pool }] = client.topology.s.servers.values();
    const { socket } = pool.connections.first();

    let outcome;
    client.once('connectionCheckedOut', () => socket.destroy());
    client
      .db()
      .command({ ping: 1 })
      .then(
        () => (outcome = 'answered'),
        (error) => (outcome = error.name),
      );
    assert.equal(await until(() => outcome), 'MongoNetworkError');
  });
});
