import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readRecord } from '../../../standalone/database/folder';
import { needMongod } from '../../support/machine';
import { newFile } from '../backup/support';
import { startDatabase } from '../databases';
import { startPerseid } from '../perseid';
import { checkReleased } from '../released/checks';
import { countDocuments, readFixture } from '../released/fixtures';
import { secretsShownIn } from '../released/secrets';
import { releasedFolder, succeed, withMongod } from './support';

const FORMAT = 'format-1';

describe('a folder of the first release, moved to mongod and sealed', () => {
  let folder;
  before(function () {
    needMongod(this);
  });

  async function moveAndStart(environment) {
    folder = { DATA_DIR: await releasedFolder(FORMAT), DATABASE_ENGINE: 'mongod' };
    await succeed(['move-to-mongod'], { ...withMongod(), DATA_DIR: folder.DATA_DIR });
    assert.equal(readRecord(folder.DATA_DIR).engine, 'mongod');
    const database = await startDatabase(folder.DATA_DIR, undefined, folder);
    const restored = await countDocuments(database.url).finally(database.stop);
    const SECRETS_KEY = randomBytes(32).toString('base64');
    const { settings } = readFixture(FORMAT, 'facts.json');
    return {
      restored,
      perseid: await startPerseid({ settings, environment: { ...environment, ...folder, SECRETS_KEY } }),
    };
  }
  checkReleased(FORMAT, moveAndStart, { inBrowser: false });

  it('has a backup that shows no secret', async () => {
    const file = newFile();
    await succeed(['backup', file], folder);
    assert.deepEqual(await secretsShownIn(file, FORMAT), []);
  });
});
