import assert from 'node:assert/strict';
import { afterTest, cleanUpAfterEach, freePort } from '../../support/servers';
import { launchBrowser, openPage } from '../browser';
import { link, presentState, sees } from '../browser/steps';
import { ADMIN, READY } from '../perseid';
import { startDatabase } from '../databases';
import { launch } from '../processes';

describe('meteor run --settings settings.json', function () {
  this.timeout(600_000);
  cleanUpAfterEach();

  it('watches itself, and serves the app and its charts', async function () {
    const browser = await launchBrowser(this);
    afterTest(() => browser.close());
    const database = await startDatabase();
    afterTest(database.stop);
    const port = `127.0.0.1:${await freePort()}`;
    const meteor = launch('meteor', ['run', '--settings', 'settings.json', '--port', port], {
      MONGO_URL: database.url,
      RSPACK_DEVSERVER_PORT: String(await freePort()),
      ADMIN_USERNAME: ADMIN.username,
      ADMIN_PASSWORD: ADMIN.password,
    });
    afterTest(meteor.stop);
    const [, root] = await meteor.untilOutput(READY, 1, 500_000);

    const page = await openPage(browser, root.replace(/\/$/, ''), ADMIN);
    await link(page, 'Perseid itself').click();
    await sees(presentState(page), /^Up/, 'Managed by the settings file');
    await page.locator('.js-plotly-plot').first().waitFor();
    assert.deepEqual(page.problems, []);
  });
});
