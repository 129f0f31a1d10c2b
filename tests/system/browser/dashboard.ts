import assert from 'node:assert/strict';
import { until } from '../../support/wait';
import { createMonitor, newTab, removeEverything, site, switchableServer, visit } from './site';
import { AWKWARD_NAME, button, fill, heading, input, link, presentState, row, sees } from './steps';

function lists(page, names) {
  return until(async () => {
    assert.deepEqual(await page.getByRole('listitem').getByRole('link').allInnerTexts(), names);
    return true;
  });
}

export function dashboardSuite() {
  afterEach(removeEverything);

  it('lists the worst first, and narrows by search, state, type and tag', async () => {
    const [well, broken] = [await switchableServer(), await switchableServer(503)];
    await createMonitor({ name: AWKWARD_NAME, url: well.url, tags: ['shop'] });
    await createMonitor({ name: 'Queue', type: 'tcp', host: '127.0.0.1', port: well.port });
    await createMonitor({ name: 'Till', url: broken.url, tags: ['shop'] });
    const page = await visit();
    await lists(page, ['Till', AWKWARD_NAME, 'Perseid itself', 'Queue']);
    await sees(row(page, 'Till'), /\b0%\s+in 24 h/);
    await sees(row(page, 'Queue'), /100%\s+in 24 h/);

    await fill(page, { Search: '<B>&_*' });
    await lists(page, [AWKWARD_NAME]);
    await fill(page, { Search: 'no such thing' });
    await page.getByText('No monitor matches these filters.').waitFor();
    await fill(page, { Search: '' });

    await input(page, 'Filter by type').selectOption('tcp');
    await lists(page, ['Queue']);
    await page.goBack();
    await input(page, 'Filter by tag').selectOption('shop');
    await lists(page, ['Till', AWKWARD_NAME]);
    await button(page, 'Up 1').click();
    await lists(page, [AWKWARD_NAME]);
    await page.reload();
    await lists(page, [AWKWARD_NAME]);
  });

  it('shows fifty monitors to a page, and searches all pages', async () => {
    const names = Array.from({ length: 52 }, (_, index) => `Job ${index + 10}`);
    await Promise.all(
      names.map((name) => site.admin.call('monitors.create', { type: 'heartbeat', name, period: '1h' })),
    );
    const page = await visit();
    await lists(page, names.slice(0, 50));
    await button(page, 'next page').click();
    await lists(page, [...names.slice(50), 'Perseid itself']);
    await fill(page, { Search: 'job 10' });
    await lists(page, ['Job 10']);
  });

  it('fits a phone, as do the pages behind it, even with a long name', async () => {
    const name = 'W'.repeat(150);
    await createMonitor({ name, url: `${(await switchableServer(503)).url}/${name}`, interval: '1h' });
    const page = await newTab('/', {
      user: site.admin,
      viewport: { width: 390, height: 700 },
      colorScheme: 'dark',
    });
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    await sees(row(page, name), 'Down');
    assert.equal(await width(), 390);
    await link(page, name).click();
    await page.locator('.js-plotly-plot').first().waitFor();
    assert.equal(await width(), 390);
    await link(presentState(page), 'Open the incident').click();
    await heading(page, 'Timeline').waitFor();
    assert.equal(await width(), 390);
  });
}
