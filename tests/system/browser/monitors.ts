import assert from 'node:assert/strict';
import { until } from '../../support/wait';
import { drawn, STATES, TIMES } from './charts';
import { createMonitor, newTab, removeEverything, site, switchableServer, visit } from './site';
import {
  AWKWARD_NAME,
  button,
  confirmDeletion,
  errorAt,
  fill,
  gone,
  heading,
  holdableLine,
  input,
  link,
  presentState,
  row,
  save,
  sees,
} from './steps';

export function monitorsSuite() {
  afterEach(removeEverything);

  it('is tested, added, and seen to go up, down and up on the dashboard and the charts', async () => {
    const target = await switchableServer(503);
    const [dashboard, page] = [await newTab('/', { user: site.admin }), await visit()];
    await link(page, 'Add monitor').click();
    await fill(page, { URL: target.url, Name: AWKWARD_NAME, 'Check every': '1s' });
    const result = page.getByRole('dialog').getByRole('status');
    await button(page, 'Test now').click();
    await sees(result, 'Down', '503');
    target.status = 200;
    await button(page, 'Test now').click();
    await sees(result, 'Up', '200');
    await save(page);
    await heading(page, AWKWARD_NAME).waitFor();

    for (const [status, word, stretches] of [
      [200, 'Up', 1],
      [503, 'Down', 1],
      [200, 'Up', 2],
    ]) {
      target.status = status;
      await sees(row(dashboard, AWKWARD_NAME), word, String(status));
      await sees(presentState(page), word, String(status));
      await until(async () => (await drawn(page, STATES)).marks[word] === stretches);
    }
    assert.ok((await drawn(page, TIMES)).marks.Failed > 0);
    await sees(page.getByRole('region', { name: 'Latest incidents' }), 'Resolved', AWKWARD_NAME);
  });

  it('keeps the zoom while its charts update', async () => {
    const page = await visit(`/monitors/${await createMonitor({ url: (await switchableServer()).url })}`);
    const plot = page.getByRole('figure', { name: TIMES }).locator('.nsewdrag');
    await plot.hover();
    const { x, y, width, height } = await plot.boundingBox();
    await page.mouse.move(x + width * 0.6, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.98, y + height / 2, { steps: 4 });
    await page.mouse.up();
    await button(page, 'Reset zoom').waitFor();

    const checksOn = ({ marks }) => Math.max(...Object.values(marks));
    const zoomed = await drawn(page, TIMES);
    await until(async () => checksOn(await drawn(page, TIMES)) >= checksOn(zoomed) + 2);
    const { range } = await drawn(page, STATES);
    assert.deepEqual((await drawn(page, TIMES)).range, range);
    for (const end of [0, 1]) assert.ok(Math.abs(new Date(range[end]) - new Date(zoomed.range[end])) <= 1);

    await button(page, 'Reset zoom').click();
    await until(async () => new Date((await drawn(page, TIMES)).range[0]) < new Date(range[0]));
  });

  it('shows each error at its field, even a folded one, and keeps what was typed', async () => {
    const page = await newTab('/new', { user: site.admin, viewport: { width: 390, height: 700 } });
    await fill(page, { URL: '127.0.0.1:1/health', Name: 'Completed' });
    assert.equal(await input(page, 'URL').inputValue(), 'https://127.0.0.1:1/health');
    await fill(page, { URL: 'ftp://127.0.0.1', Name: 'Kept' });
    await button(page, 'Timing, retries and invert').click();
    await fill(page, { Timeout: 'soon' });
    await button(page, 'Timing, retries and invert').click();
    await button(page, 'Save').click();
    assert.match(await errorAt(page, 'URL'), /http/);
    assert.match(await errorAt(page, 'Timeout'), /^Must be/);
    assert.equal(await input(page, 'Name').inputValue(), 'Kept');

    await fill(page, { URL: (await switchableServer()).url });
    await button(page, 'Save').click();
    await until(() => input(page, 'Timeout').evaluate((element) => element === document.activeElement));
    await fill(page, { Timeout: '5s' });
    await save(page);
    await sees(presentState(page), 'Up');
  });

  it('keeps a stored secret through an edit and a clone, and never shows it', async () => {
    const target = await switchableServer();
    const secrets = { bearerToken: 'hunter2-token', headers: { 'x-api-key': 'hunter2-key' } };
    const _id = await createMonitor({ name: 'Shop', url: target.url, ...secrets });
    const page = await visit(`/monitors/${_id}`);
    for (const [form, name] of [
      ['Edit', 'Shop'],
      ['Clone', 'Shop (copy)'],
    ]) {
      await link(page, form).click();
      await button(page, 'Request').click();
      await button(page, 'Authentication').click();
      assert.doesNotMatch(await input(page, 'Headers: value 1').inputValue(), /hunter2/);
      assert.doesNotMatch(await page.content(), /hunter2/);
      assert.equal(await input(page, 'Bearer token').inputValue(), '');
      assert.match(await input(page, 'Bearer token').getAttribute('placeholder'), /^Stored/);
      await fill(page, { URL: `${target.url}/${form}` });
      await save(page);
      await heading(page, name).waitFor();
      const { headers } = await until(() => target.requests.find(({ url }) => url === `/${form}`));
      assert.equal(headers.authorization, 'Bearer hunter2-token');
      assert.equal(headers['x-api-key'], 'hunter2-key');
    }
  });

  it('is paused, resumed and deleted, each shown before the server answers', async () => {
    const line = holdableLine();
    const _id = await createMonitor({ name: 'Shop', url: (await switchableServer()).url, interval: '1h' });
    const page = await newTab(`/monitors/${_id}`, { user: site.admin, prepare: line.prepare });
    await sees(presentState(page), 'Up');

    line.hold();
    await button(page, 'Pause').click();
    await sees(presentState(page), 'Paused');
    assert.equal((await site.admin.status(_id)).state, 'up');
    line.release();
    await site.admin.untilState(_id, 'paused');
    await button(page, 'Resume').click();
    await sees(presentState(page), 'Up');

    line.hold();
    await confirmDeletion(page);
    await heading(page, 'Monitors').waitFor();
    line.release();
    await link(page, 'Perseid itself').waitFor();
    assert.equal(await link(page, 'Shop').count(), 0);
    await until(async () => !(await site.admin.status(_id)));
  });

  it('never shows its old state again between the preview of a pause and the real one', async () => {
    const _id = await createMonitor({ name: 'Shop', url: (await switchableServer()).url, interval: '1h' });
    const page = await visit(`/monitors/${_id}`);
    await sees(presentState(page), 'Up');
    const labels = await button(page, 'Pause').evaluateHandle((element) => {
      const shown = [];
      const everything = { subtree: true, characterData: true, childList: true };
      new MutationObserver(() => shown.push(element.textContent)).observe(element, everything);
      return shown;
    });
    const expected = [];
    for (let round = 0; round < 3; round++) {
      await button(page, 'Pause').click();
      await site.admin.untilState(_id, 'paused');
      await button(page, 'Resume').click();
      await sees(presentState(page), 'Up');
      expected.push('Resume', 'Pause');
    }
    assert.deepEqual(await labels.jsonValue(), expected);
  });

  it('rolls an edit back, with a message, when the server refuses it', async () => {
    const line = holdableLine();
    const _id = await createMonitor({ name: 'Shop', url: (await switchableServer()).url, interval: '1h' });
    const page = await newTab(`/monitors/${_id}/edit`, { user: site.admin, prepare: line.prepare });
    await fill(page, { Name: 'Renamed' });
    await site.admin.call('monitors.update', { _id, interval: '2h' });

    line.hold();
    await button(page, 'Save').click();
    await heading(page, 'Renamed').waitFor();
    await gone(page.getByRole('dialog'));
    line.release();
    await sees(page.getByRole('alert'), 'Not saved', 'Someone else has changed this monitor');
    await heading(page, 'Shop').waitFor();
    assert.equal(await input(page, 'Name').inputValue(), 'Renamed');
  });
}
