import assert from 'node:assert/strict';
import { TOTP } from 'otpauth';
import { restClient } from '../../support/client';
import { newTab, site, visit } from './site';
import { button, fill, gone, heading, link, row, save, sees } from './steps';

const shownOnce = (page) => page.getByRole('alert').locator('code').innerText();

export function teamSuite() {
  it('takes someone from an invitation, through a second factor and a token, to being disabled', async () => {
    const admin = await visit('/team');
    await link(admin, 'Invite someone').click();
    await fill(admin, { 'User name': 'newcomer' });
    await admin.getByLabel('Role').selectOption('operator');
    await save(admin);
    await sees(row(admin, 'newcomer'), 'Invited', 'operator');

    const password = 'a password of my own';
    const page = await newTab((await shownOnce(admin)).slice(site.perseid.root.length));
    await fill(page, { Password: password });
    await button(page, 'Set password').click();
    await button(page, 'newcomer').click();
    await page.getByRole('menuitem', { name: 'Your account' }).click();
    await link(page, 'Turn on two-factor sign-in').click();
    await fill(page, { 'Your password': password });
    await button(page, 'Save').click();
    const secret = await page.getByRole('dialog').locator('code').innerText();
    await fill(page, { Code: new TOTP({ secret }).generate() });
    await save(page);
    const [recoveryCode] = (await shownOnce(page)).split('\n');

    await button(page, 'newcomer').click();
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await fill(page, { 'User name': 'newcomer', Password: password });
    await button(page, 'Sign in').click();
    await fill(page, { Code: recoveryCode });
    await button(page, 'Sign in').click();
    await link(page, 'Add token').click();
    await fill(page, { Name: 'Deploy script' });
    await save(page);
    const script = restClient(site.perseid.root, await shownOnce(page));
    assert.equal((await script.read('users.me'))[0].username, 'newcomer');

    await link(row(admin, 'newcomer'), 'Edit').click();
    await admin.getByRole('switch').check();
    await save(admin);
    await heading(page, 'Sign in').waitFor();
    await gone(heading(page, 'Your account'));
    await visit('/audit');
    await sees(row(admin, 'changed the user').first(), 'newcomer', 'disabled: true');
  });
}
