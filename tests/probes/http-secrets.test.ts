import assert from 'node:assert/strict';
import fc from 'fast-check';
import { HIDDEN } from '../../imports/core/secrets';
import { escapeHtml } from '../../imports/core/text';
import { excerpt } from '../../imports/probes/network/echoes';
import { certificate, testAuthority } from '../support/certificates';
import { check } from '../support/check';
import { httpsServer, redirecting, replying } from '../support/http-targets';
import { httpProxy } from '../support/proxies';
import { cleanUpAfterEach, freePort, httpServer } from '../support/servers';

const SECRET = 'hunter2 "&/é<hunter2';

async function assertHidden(monitor, trace = /hunt|ter2/) {
  const result = await check({ keyword: 'absent', ...monitor });
  assert.ok(result.reason.includes(HIDDEN), result.reason);
  assert.doesNotMatch(JSON.stringify(result), trace);
}

const echoing = (pick) => httpServer((request, response) => response.end(pick(request)));

describe('a secret that a target echoes', () => {
  cleanUpAfterEach();

  const echoes = {
    'as it is': SECRET,
    'in JSON': JSON.stringify({ SECRET }),
    'in JSON as PHP writes it': '"hunter2 \\"&\\/\\u00e9<hunter2"',
    'in HTML': escapeHtml(SECRET),
    'in an address': encodeURIComponent(SECRET),
    'in a form': new URLSearchParams({ SECRET }).toString(),
    'where the excerpt is cut': '-'.repeat(72) + SECRET,
  };
  for (const [name, body] of Object.entries(echoes)) {
    it(`is hidden ${name}`, async () => {
      await assertHidden({
        url: (await replying(body)).url,
        basicAuth: { username: 'ann', password: SECRET },
      });
    });
  }

  it('is hidden wherever in the monitor it was given', async () => {
    const echo = async (pick) => (await echoing(pick)).url;
    const password = await replying('hunter2@home');
    await assertHidden({
      url: await echo(({ headers }) => headers.authorization.slice(7)),
      bearerToken: 'hunter2',
    });
    await assertHidden({
      url: await echo(({ headers }) => headers['x-key']),
      headers: { 'X-Key': 'hunter2' },
    });
    await assertHidden({
      url: await echo(({ body }) => body),
      method: 'POST',
      body: '{"password":"hunter2"}',
    });
    await assertHidden({ url: `${await echo(({ url }) => url)}/?token=hunter2` });
    await assertHidden({ url: password.url.replace('//', '//ann:hunter2%40home@') });
    await assertHidden({ url: password.url, headers: { Cookie: 'a=1; id=hunter2@home' } });
  });

  it('is hidden in the Base64 of a login to the target or to the proxy', async () => {
    const target = await echoing(({ headers }) => headers.authorization ?? headers['proxy-authorization']);
    const { address } = await httpProxy();
    await assertHidden({ url: target.url, basicAuth: { username: 'ann', password: 'hunter2' } }, /YW5u/);
    await assertHidden({ url: target.url, proxy: `http://ann:hunter2@${address}` }, /YW5u/);
  });

  it('is hidden if it came up during the check, as a token or a cookie', async () => {
    const tokenUrl = (await replying('{"access_token":"hunter2"}')).url;
    const oauth2 = { tokenUrl, clientId: 'echoed', clientSecret: 'unrelated' };
    await assertHidden({ url: (await echoing(({ headers }) => headers.authorization)).url, oauth2 });
    await assertHidden({ url: (await replying('id hunter2-id', { 'set-cookie': 'id=hunter2-id' })).url });
  });

  it('is hidden in a redirect, even where its address is cut', async () => {
    const bearerToken = 'hunter2'.repeat(20);
    for (const origin of [`http://127.0.0.1:${await freePort()}`, 'app://open']) {
      await assertHidden({ url: (await redirecting(`${origin}/${bearerToken}`)).url, bearerToken });
    }
  });

  it('is hidden in a reason that does not quote the reply, such as the name on a certificate', async () => {
    const { url, ca } = await httpsServer(certificate({ issuer: testAuthority(), names: ['hunter2.test'] }));
    const { reason } = await check({ url, ca, bearerToken: 'hunter2' });
    assert.equal(reason, `The certificate is for ${HIDDEN}.test, not for 127.0.0.1`);
  });

  it('is hidden in a JSON value, and in an error about one', async () => {
    const { url } = await replying(JSON.stringify({ a: { b: SECRET } }));
    for (const path of ['a', 'a.b', '$number(a.b)']) {
      const assertions = [{ source: 'json', path, operator: 'equals', value: 1 }];
      await assertHidden({ url, keyword: undefined, assertions, bearerToken: SECRET });
    }
  });

  it('leaves no piece in an excerpt, wherever that starts and ends', () => {
    const secret = fc.stringMatching(/^A[B-Z]{3,60}$/);
    const gaps = fc.array(fc.nat(700), { minLength: 1, maxLength: 6 });
    const property = fc.property(secret, gaps, fc.nat(1500), (value, lengths, start) => {
      const text = lengths.map((length) => '-'.repeat(length) + value).join('');
      assert.doesNotMatch(excerpt(text, [value], start), /[A-Z]/);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
