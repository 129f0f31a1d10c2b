import assert from 'node:assert/strict';
import { afterTest } from '../../support/servers';
import { site, visit } from './site';
import { button, row, sees } from './steps';

export function importSuite() {
  it('refuses a wrong file, previews a right one, and adds its monitors paused', async () => {
    const page = await visit('/import');
    const choose = (text) =>
      page
        .locator('input[type=file]')
        .first()
        .setInputFiles({ name: 'sites.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await choose('{"some": "JSON"}');
    await sees(page.getByRole('alert'), 'monitorList');

    await choose('name;url\nMoved in;http://127.0.0.1:1/\nLeft behind;gopher://127.0.0.1/');
    await sees(row(page, 'Left behind'), 'gopher');
    const { admin } = site;
    const moved = () => admin.read('status.list', { search: 'Moved in' });
    assert.deepEqual(await moved(), []);
    await page.getByLabel('Add the monitors paused').check();
    await button(page, 'Import').click();
    await sees(page.getByRole('alert'), 'Added 1 monitor.');
    const [{ _id, state }] = await moved();
    afterTest(() => admin.call('monitors.remove', { _id }));
    assert.equal(state, 'paused');
  });
}
