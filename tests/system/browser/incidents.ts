import assert from 'node:assert/strict';
import { createMonitor, removeEverything, switchableServer, visit } from './site';
import {
  AWKWARD_NAME,
  button,
  errorAt,
  fill,
  gone,
  heading,
  link,
  presentState,
  row,
  save,
  sees,
} from './steps';

export function incidentsSuite() {
  afterEach(removeEverything);

  it('appears with an outage, takes an acknowledgement and a note, and ends with the recovery', async () => {
    const target = await switchableServer(503);
    const page = await visit('/incidents?state=open');
    await page.getByText('No incident is open.').waitFor();
    await createMonitor({ name: 'Billing', url: target.url });
    await sees(row(page, 'Billing'), 'Open', '503');
    await row(page, 'Billing').getByRole('link').click();

    await button(page, 'Acknowledge').click();
    await sees(presentState(page), 'Acknowledged');
    await row(page, 'Acknowledged by admin').waitFor();
    await fill(page, { Note: AWKWARD_NAME });
    await button(page, 'Add note').click();
    await sees(row(page, 'Note by admin'), AWKWARD_NAME);

    target.status = 200;
    await sees(presentState(page), 'Resolved');
    await page.goBack();
    await page.getByText('No incident is open.').waitFor();
    await page.getByRole('radiogroup').getByText('Resolved').click();
    await sees(row(page, 'Billing'), 'Resolved');
  });

  it('is opened and resolved by hand', async () => {
    const page = await visit('/incidents');
    await link(page, 'Open an incident').click();
    await button(page, 'Save').click();
    assert.ok(await errorAt(page, 'Title'));
    await fill(page, { Title: 'Power cut', 'What is known so far': 'The whole street is dark' });
    await save(page);
    await heading(page, 'Power cut').waitFor();
    await sees(page.getByRole('region', { name: 'Timeline' }), 'The whole street is dark');
    await button(page, 'Resolve').click();
    await sees(presentState(page), 'Resolved');
    await gone(button(page, 'Acknowledge'));
  });
}
