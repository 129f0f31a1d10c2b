import assert from 'node:assert/strict';
import { app } from '../../support/app';
import { cleanUpAfterEach } from '../../support/servers';
import { until } from '../../support/wait';
import { clientAt, confirmationLink, createPage, mailServer, subscribed } from './support';

const [ANN, BOB] = ['ann@mail.test', 'bob@mail.test'];

const header = ({ headerLines }, name) =>
  headerLines
    .find(({ key }) => key === name)
    .line.slice(name.length + 1)
    .trim();

describe('subscribers of a status page', () => {
  cleanUpAfterEach();

  it('confirm and leave by POST alone, and get the updates in between', async () => {
    const { admin, services } = await app();
    const box = await mailServer();
    const page = await createPage({ from: 'status@acme.test' });
    const list = () => admin.call('statusPages.subscribers', { _id: page._id });
    for (const email of [ANN, ' Ann@Mail.test', BOB])
      assert.equal((await page.post('/subscribe', { email })).status, 200);
    const [link, unused] = [await confirmationLink(box, ANN), await confirmationLink(box, BOB)];
    assert.match(await (await fetch(unused)).text(), /<form method="post">/);
    await fetch(link, { method: 'POST' });
    assert.deepEqual(
      (await list()).map(({ confirmedAt }) => Boolean(confirmedAt)),
      [true, false],
    );

    await page.announce({ title: 'Slow', body: 'It is **slow**.' });
    const mail = await until(() => box.to(ANN)[1]);
    assert.deepEqual(
      [mail.subject, mail.from.value],
      ['[Acme] Investigating: Slow', [{ name: 'Acme', address: 'status@acme.test' }]],
    );
    assert.match(mail.html, /<strong>slow</);
    assert.equal(header(mail, 'list-unsubscribe-post'), 'List-Unsubscribe=One-Click');
    await until(async () => (await services.store.subscriberMails.countDocuments()) === 0);
    assert.equal(box.mails.length, 3);

    const leave = header(mail, 'list-unsubscribe').slice(1, -1);
    await fetch(leave);
    assert.equal((await list()).length, 2);
    assert.equal((await fetch(leave, { method: 'POST', body: 'List-Unsubscribe=One-Click' })).status, 200);
    assert.deepEqual(
      (await list()).map(({ address }) => address),
      [BOB],
    );
    assert.equal((await fetch(link, { method: 'POST' })).status, 404);
  });

  it('get a mail that the server put off, unless its update was withdrawn', async () => {
    const { operator, services } = await app();
    const box = await mailServer();
    const page = await createPage();
    await subscribed(page, box, ANN);
    box.isBusy = true;
    const withdrawn = await page.announce({ title: 'A mistake' });
    await page.announce({ title: 'Kept' });
    const { subscriberMails } = services.store;
    const soon = () => ({ dueAt: { $gt: new Date(), $lt: new Date(Date.now() + 10_000) } });
    await until(async () => box.putOff >= 2 && (await subscriberMails.countDocuments(soon())) === 2);
    await operator.call('statusUpdates.remove', withdrawn);
    box.isBusy = false;
    await subscriberMails.updateMany({}, { $set: { dueAt: new Date() } });
    await until(async () => (await subscriberMails.countDocuments()) === 0);
    assert.deepEqual(
      box.mails.slice(1).map(({ subject }) => subject),
      ['[Acme] Investigating: Kept'],
    );
  });

  it('hear no more of a page that turns private, until they subscribe again from inside', async () => {
    const { admin, viewer, services } = await app();
    const box = await mailServer();
    const page = await createPage();
    await subscribed(page, box, ANN);
    await admin.call('statusPages.update', { _id: page._id, access: 'users' });
    await subscribed(page, box, BOB, { authorization: `Bearer ${viewer.token}` });
    await page.announce();
    await until(async () => box.to(BOB)[1] && (await services.store.subscriberMails.countDocuments()) === 0);
    assert.equal(box.to(ANN).length, 1);
  });

  it('hear no more of a page whose password has changed', async () => {
    const { admin, services } = await app();
    const box = await mailServer();
    const page = await createPage({ access: 'password', password: 'the old password' });
    const knowing = (password) => ({ authorization: `Basic ${btoa(`any:${password}`)}` });
    await subscribed(page, box, ANN, knowing('the old password'));
    await admin.call('statusPages.update', { _id: page._id, password: 'the new password' });
    await subscribed(page, box, BOB, knowing('the new password'));
    await page.announce();
    await until(async () => box.to(BOB)[1] && (await services.store.subscriberMails.countDocuments()) === 0);
    assert.equal(box.to(ANN).length, 1);
  });

  it('are refused a wrong address, too many requests, and a page that sends no mail', async () => {
    const silent = await createPage();
    assert.doesNotMatch((await silent.get()).text, /Subscribe/);
    assert.equal((await silent.post('/subscribe', { email: ANN })).status, 404);
    await mailServer();
    const page = await createPage();
    for (const email of ['', 'ann', `${ANN}, ${BOB}`, `${ANN}\r\nBcc: ${BOB}`, 'x'.repeat(3000)])
      assert.equal((await page.post('/subscribe', { email })).status, 400);
    const eager = clientAt('192.0.2.3');
    const replies = await Promise.all(
      Array.from({ length: 21 }, () => page.post('/subscribe', { email: ANN }, eager)),
    );
    assert.deepEqual(replies.map(({ status }) => status).sort(), [...Array(20).fill(200), 429]);
  });
});
