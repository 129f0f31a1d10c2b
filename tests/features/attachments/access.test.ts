import assert from 'node:assert/strict';
import fs from 'node:fs';
import { app } from '../../support/app';
import { restClient, signIn } from '../../support/client';
import { ddpClient, errorOf } from '../../support/ddp';
import { cleanUpAfterEach } from '../../support/servers';
import { download, newIncident } from './files';

const UPLOAD_ROUTES = [
  'POST /api/attachments',
  'POST /api/uploads',
  'PUT /api/uploads/x',
  'GET /api/uploads/x',
  'DELETE /api/uploads/x',
];

async function cookieOf(user) {
  const { headers } = await user.request('/api/attachments/cookie', { method: 'POST' });
  return { header: headers.get('set-cookie'), cookie: headers.get('set-cookie').split(';')[0] };
}

describe('Access to attachments', () => {
  let root, stranger, viewer, operator, file;
  cleanUpAfterEach();

  before(async () => {
    ({ root, stranger, viewer, operator } = await app());
    file = await (await newIncident(operator)).attach('notes.txt', 'private words');
  });

  it('lets viewers download and operators upload, before any look at the argument', async () => {
    for (const [routes, expected] of [
      [UPLOAD_ROUTES, [401, 403, 400]],
      [
        ['GET /api/attachments/x', 'POST /api/attachments/cookie'],
        [401, 400, 400],
      ],
    ]) {
      for (const route of routes) {
        const [method, path] = route.split(' ');
        const replies = await Promise.all(
          [stranger, viewer, operator].map((user) => user.request(`${path}?noSuchKey=x`, { method })),
        );
        assert.deepEqual(
          replies.map(({ status }) => status),
          expected,
          route,
        );
      }
    }
  });

  it('gives a cookie that downloads, and does nothing else', async () => {
    const { header, cookie } = await cookieOf(operator);
    assert.match(header, /; Path=\/api\/attachments;.*; HttpOnly; SameSite=Lax$/);
    assert.equal(
      String((await download({}, file.url, { cookie: `other=1; ${cookie}` })).bytes),
      'private words',
    );
    for (const route of [
      ...UPLOAD_ROUTES,
      'POST /api/attachments/cookie',
      'POST /methods/attachments.remove',
    ]) {
      const [method, path] = route.split(' ');
      assert.equal((await stranger.request(path, { method, headers: { cookie } })).status, 401, route);
    }
    const [name, value] = cookie.split('=');
    assert.equal((await restClient(root, value).request('/publications/users.me')).status, 401);
    for (const wrong of ['x', value.slice(4), operator.token])
      assert.equal((await download({}, file.url, { cookie: `${name}=${wrong}` })).status, 401);
  });

  it('ends the cookie with its sign-in', async () => {
    const session = await signIn(root, viewer);
    const { cookie } = await cookieOf(session);
    assert.equal((await download({}, file.url, { cookie })).status, 200);
    await (await ddpClient(root, session.token)).call('logout');
    assert.equal((await download({}, file.url, { cookie })).status, 401);
  });

  it('has none of the methods, routes and folders of ostrio:files', async () => {
    const client = await ddpClient(root, operator.token);
    const methods = [
      ...['Start', 'Write', 'Abort', 'Remove'].map((verb) => `_FilesCollection${verb}_attachments`),
      ...['insert', 'update', 'remove'].flatMap((verb) => [
        `/attachments/${verb}`,
        `/attachments/${verb}Async`,
      ]),
    ];
    for (const name of methods) assert.equal((await errorOf(client.call(name, file._id)))?.error, 404, name);

    const { text } = await operator.request(`/cdn/storage/attachments/${file._id}/original/notes.txt`);
    assert.doesNotMatch(text, /private words/);
    const { status } = await operator.request('/cdn/storage/attachments/__upload', {
      method: 'POST',
      body: '{}',
    });
    assert.ok([404, 405].includes(status), `Status ${status}`);
    const { cookie } = await cookieOf(viewer);
    for (const path of ['/___cookie___/set', '/api/attachments/___cookie___/set'])
      assert.equal((await stranger.request(path, { headers: { cookie } })).headers.get('set-cookie'), null);
    assert.equal(fs.existsSync('assets/app/uploads'), false);
  });

  it('answers a wrong verb or a broken address with an error in JSON', async () => {
    for (const [method, path] of [
      ['GET', '/api/attachments'],
      ['DELETE', `/api/attachments/${file._id}`],
      ['GET', '/api/uploads/%zz'],
    ])
      assert.equal((await operator.request(path, { method })).body?.error, 'not-found', path);
  });
});
