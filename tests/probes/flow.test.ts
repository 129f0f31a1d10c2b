import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fillRequest } from '../../imports/probes/flow/template';
import { assertDown, assertUp, check, refusalOf } from '../support/check';
import { replying } from '../support/http-targets';
import { cleanUpAfterEach, httpServer } from '../support/servers';

const TOKEN = 'hunter2/"&=';
const token = { name: 'token', source: 'json', path: 'token' };
const flow = (steps, fields = {}) => check({ type: 'flow', steps, ...fields });

function shop() {
  return httpServer(({ url }, response) => {
    if (url === '/login') response.writeHead(200, { 'set-cookie': 'id=1', 'x-user': 'ann' });
    if (url === '/login') response.end(JSON.stringify({ token: TOKEN, form: '<input value="abc">' }));
    else if (url === '/broken') response.writeHead(500).end();
    else if (url !== '/silent') response.end(url);
  });
}

describe('a flow', () => {
  cleanUpAfterEach();

  it('carries cookies, and values from JSON, a header and the body', async () => {
    const { url, requests } = await shop();
    const extract = [
      token,
      { name: 'user', source: 'header', path: 'X-User' },
      { name: 'nonce', source: 'body', path: 'value=\\\\"(\\w+)' },
    ];
    const result = await flow([
      { url: `${url}/login`, method: 'POST', extract },
      {
        url: `${url}/{{user}}?n={{ nonce }}`,
        method: 'PUT',
        headers: { Authorization: 'Bearer {{token}}' },
        body: '{"token":"{{token}}"}',
      },
    ]);
    assertUp(result, '2 steps passed');
    const { url: path, headers, body } = requests[1];
    assert.deepEqual(
      [path, headers.cookie, headers.authorization, JSON.parse(body).token],
      ['/ann?n=abc', 'id=1', `Bearer ${TOKEN}`, TOKEN],
    );
  });

  it('names the step that fails, and goes no further', async () => {
    const { url, requests } = await shop();
    const result = await flow([{ url }, { url: `${url}/broken`, name: 'Cart' }, { url }]);
    assertDown(result, 'status', 'Step 2 (Cart): Replied 500 Internal Server Error, expected 200-299');
    assert.deepEqual([result.status, requests.length], [500, 2]);
  });

  it('names the step that runs out of time', async () => {
    const { url } = await shop();
    assertDown(
      await flow([{ url }, { url: `${url}/silent` }], { timeout: 1000 }),
      'reply-timeout',
      /^Step 2: Connected/,
    );
  });

  it('names a value that is not there', async () => {
    const result = await flow([{ url: (await replying('{}')).url, extract: [token] }]);
    assertDown(result, 'flow-value', 'Step 1: The reply has no JSON value “token” to carry forward as token');
  });

  it('hides carried values, however they come back', async () => {
    const { url } = await shop();
    const login = { url: `${url}/login`, extract: [token] };
    const echoed = await flow([login, { url: `${url}/{{token}}`, keyword: 'absent' }]);
    const quoted = await flow([
      { ...login, extract: [{ ...token, path: 'nothing' }, token], keyword: 'absent' },
    ]);
    for (const result of [echoed, quoted]) {
      assertDown(result, 'assertion-body');
      assert.doesNotMatch(result.reason, /hunter2/);
    }
  });

  it("sends the monitor's credentials only to the origin of the first step", async () => {
    const [home, other] = [await httpServer(), await httpServer()];
    assertUp(await flow([{ url: home.url }, { url: other.url }, { url: home.url }], { bearerToken: 'abc' }));
    const sent = [...home.requests, ...other.requests].map(({ headers }) => headers.authorization);
    assert.deepEqual(sent, ['Bearer abc', 'Bearer abc', undefined]);
  });

  it("lets go of a step's connection before the check ends", async () => {
    let closed;
    const { url } = await httpServer((request, response) => {
      if (closed) return closed.then(() => response.end());
      closed = new Promise((resolve) => request.socket.on('close', resolve));
      response.write('and so on');
    });
    assertUp(await flow([{ url }, { url }], { timeout: 3000 }));
  });

  it('is refused if a value cannot be had, or would choose the host', () => {
    const url = 'http://127.0.0.1';
    const fieldsOf = (...steps) => Object.keys(refusalOf({ type: 'flow', steps }));
    assert.deepEqual(fieldsOf({ url, body: '{{token}}', extract: [token] }), ['steps.0.body']);
    assert.deepEqual(fieldsOf({ url, extract: [token] }, { url: 'http://{{token}}.test' }), ['steps.1.url']);
    assert.deepEqual(fieldsOf({ url, method: 'HEAD', extract: [token] }), ['steps.0.method']);
    assert.deepEqual(fieldsOf({ url, extract: [{ ...token, source: 'header', path: 'a b' }] }), [
      'steps.0.extract.0.path',
    ]);
  });

  it('escapes any value for the place where it lands', () => {
    const property = fc.property(fc.oneof(fc.fullUnicodeString(), fc.asciiString()), (value) => {
      const fill = (body) =>
        fillRequest(
          { url: 'http://shop.test/?a={{v}}', method: 'POST', headers: { a: '{{v}}' }, body },
          new Map([['v', value]]),
        );
      const { url, headers, body } = fill('{"a":"{{v}}"}');
      assert.deepEqual([...new URL(url).searchParams], [['a', value]]);
      assert.doesNotMatch(headers.a, /\p{Cc}/u);
      assert.deepEqual(JSON.parse(body), { a: value });
      assert.deepEqual([...new URLSearchParams(fill('a={{v}}').body)], [['a', value]]);
      assert.match(fill('<a>{{v}}</a>').body, /^<a>[^<>]*<\/a>$/);
    });
    fc.assert(property, { seed: 1 });
  });
});
