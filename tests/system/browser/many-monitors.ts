import { createMonitor, removeEverything, switchableServer, visit } from './site';
import { button, confirmDeletion, fill, gone, heading, link, row, sees } from './steps';

export function manyMonitorsSuite() {
  afterEach(removeEverything);

  it('can be grouped, put on the wall, found by keyboard, paused and deleted together', async () => {
    const [good, bad] = [await switchableServer(), await switchableServer(503)];
    await createMonitor({ name: 'Shop front', url: good.url });
    await createMonitor({ name: 'Shop back', url: bad.url });
    const page = await visit('/?search=shop');
    const bar = page.getByRole('group', { name: 'Change many monitors' });
    async function selectBoth() {
      await Promise.all([
        row(page, 'Shop front').waitFor(),
        row(page, 'Shop back').waitFor(),
        gone(row(page, 'Perseid itself')),
      ]);
      await page.getByLabel('Select this page').check();
      await sees(bar, '2 monitors selected');
    }

    await selectBoth();
    await button(bar, 'Group').click();
    await fill(page.getByRole('dialog'), { Group: 'Retail' });
    await button(page, 'Save').click();
    await page.getByLabel('Filter by group').selectOption('Retail');
    await link(page, 'Wall display').click();
    await heading(page, 'Retail').waitFor();
    await sees(page.getByRole('listitem').first(), 'Down', 'Shop back', '503');

    await page.keyboard.press('ControlOrMeta+k');
    await page.getByRole('textbox', { name: 'Jump to a monitor or a page' }).fill('front');
    await page.keyboard.press('Enter');
    await heading(page, 'Shop front').waitFor();

    await visit('/?group=Retail');
    await selectBoth();
    await button(bar, 'Pause').click();
    await sees(row(page, 'Shop back'), 'Paused');
    await selectBoth();
    await confirmDeletion(page, bar);
    await sees(page.locator('main'), 'No monitor matches');
  });
}
