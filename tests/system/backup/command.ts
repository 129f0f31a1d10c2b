import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { MongoClient } from 'mongodb';
import { LEFT_OUT } from '../../../imports/backup/contents';
import { perseid as run } from '../../support/cli';
import { restClient, signIn } from '../../support/client';
import { afterTest, httpServer } from '../../support/servers';
import { ADMIN, startPerseid } from '../perseid';
import { startDatabase } from '../databases';
import { temporaryFolder } from '../processes';
import { dump, newFile } from './support';

function dumpOf(url) {
  const client = new MongoClient(url);
  return dump(client.db()).finally(() => client.close());
}

async function succeed(parameters, environment) {
  const outcome = await run(parameters, { environment });
  assert.equal(outcome.code, 0, outcome.stderr);
  return outcome;
}

export function commandSuite({ empty, urlOf }) {
  it('moves Perseid to an empty data folder, with its logins, history and attachments', async function () {
    this.timeout(300_000);
    const first = await startPerseid({ settings: {} });
    afterTest(first.stop);
    const { admin, environment } = first;
    const { _id: monitorId } = await admin.call('monitors.create', {
      url: (await httpServer()).url,
      interval: '1s',
    });
    await admin.untilState(monitorId, 'up');
    const { token } = await admin.call('tokens.create', { name: 'Script' });
    const { _id: incidentId } = await admin.call('incidents.create', { title: 'Logs' });
    const body = randomBytes(300_000).toString('hex');
    const upload = await admin.request(`/api/attachments?incidentId=${incidentId}&name=app.log`, {
      method: 'POST',
      body,
    });

    const [live, still, DATA_DIR] = [newFile(), newFile(), path.join(temporaryFolder(), 'new')];
    const { json } = await succeed(['backup', live, '--json'], environment);
    assert.deepEqual([fs.statSync(live).size, fs.statSync(live).mode & 0o777], [json.bytes, 0o600]);
    await first.stop();
    const source = await startDatabase(environment.DATA_DIR);
    afterTest(source.stop);
    const original = await dumpOf(source.url);
    await succeed(['backup', still], environment);

    fs.writeFileSync(`${live}.cut`, fs.readFileSync(live).subarray(0, -100));
    const refused = await run(['restore', `${live}.cut`], { environment: { DATA_DIR } });
    assert.deepEqual([refused.code, fs.existsSync(DATA_DIR)], [2, false]);
    assert.match(refused.stderr, /The backup is damaged: it ends too soon/);

    const elsewhere = empty();
    await Promise.all([
      succeed(['restore', still], { DATA_DIR }),
      succeed(['restore', live], { MONGO_URL: urlOf(elsewhere) }),
    ]);
    const copy = await startDatabase(DATA_DIR);
    const kept = Object.entries(original).filter(([name]) => !LEFT_OUT.test(name));
    assert.deepEqual(await dumpOf(copy.url).finally(copy.stop), Object.fromEntries(kept));
    // The original went on checking after the first backup.
    const earlier = await dump(elsewhere);
    for (const name of [
      'users',
      'apiTokens',
      'incidents',
      'attachments',
      'attachments.files',
      'attachments.chunks',
    ])
      assert.deepEqual(earlier[name], original[name], name);

    const second = await startPerseid({
      settings: {},
      environment: { DATA_DIR, ADMIN_USERNAME: '', ADMIN_PASSWORD: '' },
    });
    afterTest(second.stop);
    const callers = [
      await signIn(second.root, ADMIN),
      ...[admin.token, token].map((each) => restClient(second.root, each)),
    ];
    for (const caller of callers)
      assert.ok((await caller.request(`/api/attachments/${upload.body._id}`)).text === body);
    await callers[0].untilState(monitorId, 'up');
  });
}
