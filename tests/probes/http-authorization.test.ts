import assert from 'node:assert/strict';
import { assertDown, assertUp, assertVerdict, check, refusalOf } from '../support/check';
import { replying } from '../support/http-targets';
import { cleanUpAfterEach, freePort, httpServer } from '../support/servers';
import { until } from '../support/wait';

const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;
let clients = 0;

/** Tokens are cached for the whole process, so each test has a client of its own. */
function clientOf(tokenUrl) {
  return { tokenUrl, clientId: `client-${++clients}`, clientSecret: 'p@ss:word' };
}

/** Hands out token-1, token-2 and so on. */
async function tokenServer(fields = {}) {
  const server = await httpServer((_request, response) =>
    response.end(JSON.stringify({ access_token: `token-${server.requests.length}`, ...fields })),
  );
  return { oauth2: clientOf(server.url), issued: server.requests };
}

describe('HTTP credentials', () => {
  cleanUpAfterEach();

  it('are sent as Basic, from their fields or the URL, or as Bearer', async () => {
    const { url, requests } = await httpServer();
    await check({ url, basicAuth: { username: 'ann', password: 'pä:ss' } });
    await check({ url: url.replace('//', '//ann:p%40ss@') });
    await check({ url, bearerToken: 'abc' });
    assert.deepEqual(
      requests.map(({ headers }) => headers.authorization),
      [basic('ann:pä:ss'), basic('ann:p@ss'), 'Bearer abc'],
    );
  });

  it('are of one kind only', () => {
    const monitor = { url: 'http://127.0.0.1', basicAuth: { username: 'ann' }, bearerToken: 'abc' };
    assert.deepEqual(refusalOf(monitor), { bearerToken: 'Cannot be used along with basicAuth' });
  });
});

describe('an OAuth2 token', () => {
  cleanUpAfterEach();

  it('is asked for with the credentials in the header or in the body', async () => {
    const { url } = await httpServer();
    const { oauth2, issued } = await tokenServer();
    assertUp(await check({ url, oauth2: { ...oauth2, scope: 'a b' } }));
    assertUp(await check({ url, oauth2: { ...oauth2, credentialsIn: 'body' } }));
    assert.equal(issued[0].headers.authorization, basic(`${oauth2.clientId}:p%40ss%3Aword`));
    assert.equal(issued[0].headers['user-agent'], 'Perseid');
    assert.equal(issued[0].body, 'grant_type=client_credentials&scope=a+b');
    assert.equal(new URLSearchParams(issued[1].body).get('client_secret'), 'p@ss:word');
  });

  for (const lifetime of [3600, '3600', 'long', undefined]) {
    it(`is kept for the next check if its lifetime is ${JSON.stringify(lifetime)}`, async () => {
      const { url, requests } = await httpServer();
      const { oauth2 } = await tokenServer({ expires_in: lifetime });
      await check({ url, oauth2 });
      await check({ url, oauth2 });
      assert.equal(requests[1].headers.authorization, 'Bearer token-1');
    });
  }

  it('is renewed when it runs out', async () => {
    const { url, requests } = await httpServer();
    const { oauth2 } = await tokenServer({ expires_in: 0.1 });
    await until(
      async () =>
        (await check({ url, oauth2 })) && requests.at(-1).headers.authorization === 'Bearer token-2',
    );
  });

  it('is renewed within the check if it was revoked, but only once', async () => {
    let valid = 'Bearer token-1';
    const { url } = await httpServer(({ headers }, response) =>
      response.writeHead(headers.authorization === valid ? 200 : 401).end(),
    );
    const { oauth2, issued } = await tokenServer();
    assertUp(await check({ url, oauth2 }));
    valid = 'Bearer token-2';
    assertUp(await check({ url, oauth2 }));
    valid = 'nothing';
    assertDown(await check({ url, oauth2 }), 'status', /^Replied 401/);
    assertUp(await check({ url, oauth2, response: 401 }));
    assert.equal(issued.length, 3);
  });

  it('that cannot be had is told apart from a fault of the target', async () => {
    const { url, requests } = await httpServer();
    const refusing = await replying('{"error":"invalid_client"}', {}, 401);
    const silent = await httpServer(() => {});
    const dead = clientOf(`http://127.0.0.1:${await freePort()}`);
    assertDown(
      await check({ url, oauth2: clientOf(refusing.url) }),
      'oauth',
      'Getting the OAuth2 token: The token endpoint replied 401, with “invalid_client”',
    );
    assertDown(
      await check({ url, oauth2: clientOf(silent.url), timeout: 150 }),
      'oauth-timeout',
      /^Getting the OAuth2 token: /,
    );
    assertDown(await check({ url, oauth2: dead }), 'oauth', /^Getting the OAuth2 token: .* refused/);
    assertVerdict(await check({ url, oauth2: dead, invert: true }), 'unknown', 'oauth');
    assert.equal(requests.length, 0);
  });
});
