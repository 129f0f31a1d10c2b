// Runs tests/main.ts under `meteor test`, against `npm run db`.
import assert from 'node:assert/strict';
import { freePort } from '../../support/servers';
import { startDatabase } from '../databases';
import { launch } from '../processes';

it('passes the server tests under meteor test', async function () {
  this.timeout(900_000);
  const database = await startDatabase();
  const port = `127.0.0.1:${await freePort()}`;
  const meteor = launch(
    'meteor',
    ['test', '--once', '--driver-package', 'meteortesting:mocha', '--port', port],
    {
      MONGO_URL: database.url,
      TEST_CLIENT: '0',
      RSPACK_DEVSERVER_PORT: String(await freePort()),
    },
  );
  meteor.child.stdout.pipe(process.stdout);
  meteor.child.stderr.pipe(process.stderr);
  const code = await meteor.exited;
  await Promise.all([meteor.stop(), database.stop()]);
  assert.equal(code, 0);
  assert.match(meteor.output, process.env.MOCHA_GREP ? /\d passing/ : /[1-9]\d* passing/);
});
