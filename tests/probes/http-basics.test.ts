import assert from 'node:assert/strict';
import { assertDown, assertUp, check } from '../support/check';
import { cleanUpAfterEach, freePort, httpServer } from '../support/servers';

describe('an HTTP check', () => {
  cleanUpAfterEach();

  it('is up on a 2xx, and keeps the statuses and the phases', async () => {
    const { url } = await httpServer();
    const result = await check({ url });
    assertUp(result, 'Replied 200 OK');
    assert.deepEqual([result.expected, result.status], ['200-299', 200]);
    assert.deepEqual(Object.keys(result.phases), ['dns', 'connect', 'tls', 'firstByte', 'transfer']);
    assert.ok(result.phases.connect > 0 && result.phases.firstByte > 0);
  });

  it('is down on a wrong status, a refused connection and a timeout, each with its own reason', async () => {
    const failing = await httpServer((_request, response) => response.writeHead(500).end());
    const silent = await httpServer(() => {});
    const port = await freePort();
    assertDown(
      await check({ url: failing.url }),
      'status',
      'Replied 500 Internal Server Error, expected 200-299',
    );
    assertDown(
      await check({ url: `http://127.0.0.1:${port}` }),
      'connection-refused',
      `127.0.0.1:${port} refused the connection`,
    );
    assertDown(
      await check({ url: silent.url, timeout: 300 }),
      'reply-timeout',
      /^Connected in [\d.]+ ms, then no reply within 300 ms$/,
    );
  });

  it('sends the method, headers and body, on a new connection each time', async () => {
    const { url, requests } = await httpServer();
    const monitor = {
      url: ` ${url}/a?b=1 `,
      method: 'put',
      headers: { Host: 'shop.test', 'X-A': 'b' },
      body: '{"a":1}',
    };
    assertUp(await check(monitor));
    assertUp(await check(monitor));
    const [{ method, headers, body, socket }, second] = requests;
    assert.deepEqual(
      [method, headers.host, headers['x-a'], headers['content-type'], body],
      ['PUT', 'shop.test', 'b', 'application/json', '{"a":1}'],
    );
    assert.notEqual(socket, second.socket);
  });

  it('looks into the body for a keyword and a JSON value', async () => {
    const { url } = await httpServer((_request, response) => response.end('{"load": 0.9}'));
    assertUp(await check({ url, keyword: '"load": 0.9' }));
    assertDown(
      await check({ url, keyword: 'idle' }),
      'assertion-body',
      'Expected the body to contain “idle”, but it reads “{"load": 0.9}”',
    );
    const assertions = [{ source: 'json', path: 'load', operator: 'below', value: 0.85 }];
    assertDown(
      await check({ url, assertions }),
      'assertion-json',
      'Expected the JSON value load to be below 0.85, but it is 0.9',
    );
  });
});
