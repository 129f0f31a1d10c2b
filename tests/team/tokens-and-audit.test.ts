import assert from 'node:assert/strict';
import { app, uniqueName } from '../support/app';
import { restClient } from '../support/client';
import { cleanUpAfterEach } from '../support/servers';
import { isSignedIn } from './support';

describe('an API token', () => {
  it('has its own role, never more than its owner, and is stored only as a hash', async () => {
    const { root, admin, services, newUser } = await app();
    const owner = await newUser('operator');
    assert.equal((await owner.attempt('tokens.create', { name: 'CI', role: 'admin' })).status, 400);
    const { token } = await owner.call('tokens.create', { name: 'CI', role: 'operator' });
    const reader = restClient(root, (await owner.call('tokens.create', { name: 'Board' })).token);
    const statusOf = async (client) => (await client.attempt('monitors.pause', { _id: 'nothing' })).status;
    assert.deepEqual([await statusOf(restClient(root, token)), await statusOf(reader)], [404, 403]);
    await admin.call('users.update', { _id: owner._id, role: 'viewer' });
    assert.equal(await statusOf(restClient(root, token)), 403);
    const everything = [
      await services.apiTokens.find().toArray(),
      await owner.read('tokens.list'),
      await admin.read('audit.list'),
    ];
    assert.ok(!JSON.stringify(everything).includes(token.slice(8)));
  });

  it('stops working when it expires, is revoked, or its owner is disabled', async () => {
    const { root, admin, viewer, services, newUser } = await app();
    const owner = await newUser('viewer');
    const endings = [
      (_id) => services.apiTokens.updateOne({ _id }, { $set: { expires: new Date() } }),
      (_id) => admin.call('tokens.remove', { _id }),
      () => admin.call('users.update', { _id: owner._id, disabled: true }),
    ];
    for (const end of endings) {
      const { _id, token } = await owner.call('tokens.create', { name: 'CI', expiresIn: '1h' });
      assert.equal((await viewer.attempt('tokens.remove', { _id })).status, 404);
      assert.equal(await isSignedIn(restClient(root, token)), true);
      await end(_id);
      assert.equal(await isSignedIn(restClient(root, token)), false);
    }
  });

  it('cannot make itself a way to stay in', async () => {
    const { root, admin } = await app();
    const script = restClient(root, (await admin.call('tokens.create', { name: 'CI', role: 'admin' })).token);
    for (const name of [
      'tokens.create',
      'users.create',
      'users.invite',
      'users.newLink',
      'users.update',
      'account.offerTwoFactor',
    ]) {
      assert.equal((await script.attempt(name, {})).status, 403, name);
    }
  });
});

describe('the audit log', () => {
  cleanUpAfterEach();

  it('says who changed what, from what to what, with secrets masked', async () => {
    const { admin, operator, create } = await app();
    const _id = await create('monitors', {
      name: 'Shop',
      url: 'http://127.0.0.99',
      bearerToken: 'SECRET-one',
      interval: '1h',
    });
    await admin.call('monitors.update', { _id, name: 'Store', bearerToken: 'SECRET-two' });
    await operator.call('monitors.pause', { _id });
    await admin.call('monitors.remove', { _id });
    const entries = (await admin.read('audit.list', { subjectId: _id })).reverse();
    assert.deepEqual(
      entries.map(({ by, action }) => [by, action]),
      [
        [admin.username, 'monitors.create'],
        [admin.username, 'monitors.update'],
        [operator.username, 'monitors.pause'],
        [admin.username, 'monitors.remove'],
      ],
    );
    assert.deepEqual(
      Object.fromEntries(entries[1].changes.map(({ field, from, to }) => [field, [from, to]])),
      { name: ['Shop', 'Store'], bearerToken: ['••••••', '••••••'] },
    );
    assert.deepEqual(entries[2].changes, [{ field: 'paused', from: 'false', to: 'true' }]);
    await create('channels', { name: 'Hook', type: 'webhook', url: 'http://127.0.0.99/SECRET-path' });
    await admin.call('users.create', { username: uniqueName(), password: 'SECRET-password' });
    assert.doesNotMatch(JSON.stringify(await admin.read('audit.list')), /SECRET|whsec_|\$2[aby]\$/);
  });
});
