// One database of the first release goes through sealing, a change of key and its loss.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { BSON, MongoClient } from 'mongodb';
import { perseid as runCommand } from '../support/cli';
import { restClient } from '../support/client';
import { cleanUpAfterEach, freePort, httpServer } from '../support/servers';
import { until } from '../support/wait';
import { launchServer } from './perseid';
import { temporaryFolder } from './processes';
import { fixturePath, readFixture, restoreReleased, startOnReleased } from './released/fixtures';
import { secretsOf, secretsShownIn } from './released/secrets';

const [KEY, NEXT_KEY] = [1, 2].map(() => randomBytes(32).toString('base64'));

describe('SECRETS_KEY', () => {
  const facts = readFixture('format-1', 'facts.json');
  const { config } = readFixture('format-1', 'answers.json');
  let database, perseid;
  cleanUpAfterEach();
  before(async function () {
    this.timeout(120_000);
    database = await restoreReleased();
  });
  after(async () => {
    await perseid?.stop();
    await database?.stop();
  });

  const command = (...words) => runCommand(words, { environment: { MONGO_URL: database.url } });
  async function startWith(environment) {
    await perseid?.stop();
    perseid = await startOnReleased(database, { environment });
  }
  async function contentsOfDatabase() {
    const client = new MongoClient(database.url);
    const collections = await client.db().collections();
    const all = await Promise.all(collections.map((each) => each.find({}, { sort: { _id: 1 } }).toArray()));
    await client.close();
    return new Set(all.flat().map((document) => BSON.EJSON.stringify(document)));
  }

  it('seals what was stored before, so that a backup shows no secret', async () => {
    const shownIn = (file) => secretsShownIn(file, 'format-1');
    assert.deepEqual(await shownIn(fixturePath('format-1', 'perseid.backup')), secretsOf('format-1'));

    const keyFile = path.join(temporaryFolder(), 'key');
    fs.writeFileSync(keyFile, `${KEY}\n`);
    await startWith({ SECRETS_KEY_FILE: keyFile });
    assert.deepEqual(await perseid.admin.call('system.secrets'), { sealed: true });
    const file = path.join(temporaryFolder(), 'sealed.backup');
    const { code, stdout } = await command('backup', file);
    assert.equal(code, 0);
    assert.match(stdout, /Its secrets are sealed, so Perseid needs the same SECRETS_KEY/);
    assert.deepEqual(await shownIn(file), []);
  });

  it('refuses the start if it is missing or wrong, and writes nothing', async () => {
    await perseid.stop();
    const before = await contentsOfDatabase();
    for (const SECRETS_KEY of ['', NEXT_KEY]) {
      const server = launchServer({ MONGO_URL: database.url, PORT: String(await freePort()), SECRETS_KEY });
      await server.untilOutput(/Perseid cannot start\. .*SECRETS_KEY/);
      assert.equal(await server.exited, 1);
    }
    assert.deepEqual(await contentsOfDatabase(), before);
  });

  it('can be changed', async () => {
    await startWith({ SECRETS_KEY: NEXT_KEY, SECRETS_KEY_OLD: KEY });
    const { config: present } = await perseid.admin.call('config.getWithSecrets');
    assert.deepEqual(present.channels, config.channels);
    assert.equal((await restClient(perseid.root).request(facts.ping)).status, 200);
  });

  it('can be lost: what lacks a secret says so, and works once that is entered again', async () => {
    const [hook, target] = [await httpServer(), await httpServer()];
    const channel = await perseid.admin.call('channels.create', {
      name: 'Hook',
      type: 'webhook',
      url: hook.url,
    });
    const monitor = { name: 'Guarded', url: target.url, bearerToken: 'the token', interval: '1s' };
    const { _id } = await perseid.admin.call('monitors.create', monitor);
    assert.match((await command('drop-secrets', '--yes')).stderr, /Stop the server/);
    await perseid.stop();
    assert.match((await command('drop-secrets')).stderr, /add --yes/);
    const { json } = await command('drop-secrets', '--yes', '--json');
    assert.ok(json.monitors.includes('Guarded') && json.channels.includes('Hook'));
    assert.deepEqual([json.heartbeats.length, json.users], [1, [facts.twoFactorUser.username]]);

    await startWith({});
    const { admin } = perseid;
    assert.deepEqual(await admin.call('system.secrets'), { sealed: false });
    const { config: left } = await admin.call('config.get');
    for (const kind of Object.keys(config))
      assert.ok(Object.keys(config[kind]).every((id) => left[kind][id]));
    assert.equal((await admin.read('channels.list')).length, Object.keys(config.channels).length + 1);
    await until(
      async () => (await admin.read('status.list', { search: 'Guarded' }))[0].code === 'secret-lost',
    );
    await assert.rejects(admin.call('monitors.update', { _id, name: 'Other' }), /bearerToken/);

    await admin.call('monitors.update', { _id, bearerToken: 'the token' });
    await admin.untilState(_id, 'up');
    assert.ok(target.requests.every(({ headers }) => headers.authorization === 'Bearer the token'));
    await admin.call('channels.update', { _id: channel._id, url: hook.url, secret: null });
    assert.equal((await admin.call('channels.test', { _id: channel._id })).sent, true);
    const { username, password, recoveryCode: code } = facts.twoFactorUser;
    const body = JSON.stringify({ username, password, code });
    assert.equal(
      (await restClient(perseid.root).request('/users/login', { method: 'POST', body })).status,
      200,
    );
  });
});
