import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { ensureAdmin, redeemSetupLink } from '../../../imports/features/accounts/first-admin';
import { app, uniqueName } from '../../support/app';
import { restClient, signIn } from '../../support/client';
import { ddpClient, errorOf } from '../../support/ddp';
import { cleanUpAfterEach } from '../../support/servers';
import { until } from '../../support/wait';

async function logIn(body) {
  return (await app()).stranger.request('/users/login', { method: 'POST', body: JSON.stringify(body) });
}

describe('signing in', () => {
  cleanUpAfterEach();

  it('over REST gives a token that works over DDP too', async () => {
    const { root, viewer } = await app();
    const { body } = await logIn({
      username: ` ${viewer.username.toUpperCase()} `,
      password: viewer.password,
    });
    assert.deepEqual(Object.keys(body), ['id', 'token', 'tokenExpires']);
    assert.ok(new Date(body.tokenExpires) > new Date());
    const client = await ddpClient(root, body.token);
    await client.open('users.me');
    const { createdAt } = client.documents('users.me')[0];
    const standing = { disabled: false, signsInWith: 'password', twoFactor: false, createdAt };
    assert.deepEqual(client.documents('users.me'), [
      { id: body.id, username: viewer.username, role: 'viewer', ...standing },
    ]);
  });

  it('over DDP, with a digest, gives a token that works over REST until the logout', async () => {
    const { root, viewer } = await app();
    const client = await ddpClient(root);
    const digest = createHash('sha256').update(viewer.password).digest('hex');
    const { id, token } = await client.signIn({ ...viewer, password: { digest, algorithm: 'sha-256' } });
    assert.equal((await restClient(root, token).read('users.me'))[0]._id, id);
    const twin = await ddpClient(root, token);
    await client.call('logout');
    assert.equal((await restClient(root, token).request('/publications/users.me')).status, 401);
    await until(() => !twin.connected);
    await viewer.read('users.me');
  });

  it('answers a wrong password and an unknown name alike', async () => {
    const { viewer } = await app();
    for (const username of [viewer.username, uniqueName(), '.*', '\ud800(']) {
      const { status, body } = await logIn({ username, password: 'wrong' });
      assert.deepEqual([status, body.reason], [401, 'Wrong user name or password']);
    }
  });

  it('takes only plain text for a name and a password', async () => {
    for (const body of [{}, { username: { $ne: '' }, password: 'x' }, { username: 'a\0b', password: 'x' }])
      assert.equal((await logIn(body)).status, 400);
  });

  it('refuses a token that has expired', async () => {
    const { root, services, newUser } = await app();
    const user = await newUser('viewer');
    const $set = { 'services.resume.loginTokens.0.when': new Date(0) };
    await services.store.users.updateOne({ username: user.username }, { $set });
    assert.equal((await user.request('/publications/users.me')).status, 401);
    assert.equal((await errorOf(ddpClient(root, user.token))).error, 403);
  });

  it('is throttled after ten failures, over REST and DDP together, for that account alone', async () => {
    const { root, viewer, newUser } = await app();
    const { username, password, token } = await newUser('viewer');
    const wrong = { username, password: 'wrong' };
    assert.equal((await errorOf((await ddpClient(root)).signIn(wrong))).error, 403);
    const replies = await Promise.all(Array.from({ length: 11 }, () => logIn(wrong)));
    assert.deepEqual(replies.map(({ status }) => status).sort(), [...Array(9).fill(401), 429, 429]);
    assert.equal((await logIn({ username, password })).status, 429);
    const client = await ddpClient(root);
    assert.equal((await errorOf(client.signIn({ username, password }))).error, 'too-many-requests');
    await ddpClient(root, token);
    await signIn(root, viewer);
  });

  it('throttles an unknown name like a known one', async () => {
    const { root } = await app();
    const unknown = { username: uniqueName(), password: 'wrong' };
    for (let attempt = 0; attempt < 10; attempt++) assert.equal((await logIn(unknown)).status, 401);
    const client = await ddpClient(root);
    assert.equal((await errorOf(client.signIn(unknown))).error, 'too-many-requests');
    assert.equal((await errorOf(client.signIn({ ...unknown, username: uniqueName() }))).error, 403);
    assert.equal((await logIn({ ...unknown, username: uniqueName() })).status, 401);
  });
});

describe('users.create', () => {
  it('makes a viewer by default, and refuses a short password or a name that is taken in any case', async () => {
    const { root, admin } = await app();
    const user = { username: uniqueName('Zoë'), password: 'long enough' };
    await admin.call('users.create', user);
    assert.equal((await (await signIn(root, user)).read('users.me'))[0].role, 'viewer');
    const taken = await admin.attempt('users.create', { ...user, username: user.username.toUpperCase() });
    assert.deepEqual([taken.status, taken.body.details], [409, { username: 'Is taken' }]);
    const short = await admin.attempt('users.create', { username: uniqueName(), password: 'short' });
    assert.deepEqual(short.body.details, { password: 'Must be at least 8 characters long' });
  });
});

describe('the set-up link', () => {
  async function withoutAdmin() {
    const { services } = await app();
    return { ...services, store: { ...services.store, users: { findOne: async () => null } } };
  }
  const newToken = async () => new URL(await ensureAdmin(await withoutAdmin())).hash.slice(1);

  it('makes one admin, once, and only if it is the latest', async () => {
    const [{ root }, services] = [await app(), await withoutAdmin()];
    const [earlier, latest] = [await newToken(), await newToken()];
    const user = { username: uniqueName(), password: 'long enough' };
    const redeem = (token, name = user.username) => redeemSetupLink(services, token, name, user.password);
    await assert.rejects(redeem(earlier), { code: 'forbidden' });
    await redeem(latest);
    await assert.rejects(redeem(latest, uniqueName()), { code: 'forbidden' });
    assert.equal((await (await signIn(root, user)).read('users.me'))[0].role, 'admin');
  });

  it('is neither given nor honoured once there is an admin', async () => {
    const { services, stranger } = await app();
    const argument = { token: await newToken(), username: uniqueName(), password: 'long enough' };
    assert.equal((await stranger.attempt('setup.createAdmin', argument)).status, 403);
    assert.equal(await ensureAdmin(services), undefined);
  });

  it('is no way round ADMIN_USERNAME and ADMIN_PASSWORD that nobody could sign in with', async () => {
    const services = await withoutAdmin();
    await assert.rejects(ensureAdmin(services, 'admin'), /Set both ADMIN_USERNAME and ADMIN_PASSWORD/);
    await assert.rejects(ensureAdmin(services, ' ', 'long enough'), /ADMIN_USERNAME must be/);
    await assert.rejects(ensureAdmin(services, 'admin', 'x'.repeat(257)), /ADMIN_PASSWORD must be/);
  });
});
