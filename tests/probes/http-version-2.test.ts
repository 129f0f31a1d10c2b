import assert from 'node:assert/strict';
import { constants } from 'node:http2';
import { assertDown, assertUp, check } from '../support/check';
import { http2Server, httpsServer } from '../support/http-targets';
import { cleanUpAfterEach, httpServer } from '../support/servers';

for (const scheme of ['https', 'http']) {
  describe(`a server that speaks only HTTP/2, over ${scheme}`, () => {
    cleanUpAfterEach();

    async function checkServer(handle, fields = {}, options = {}) {
      const { url, ca } = await http2Server(scheme, handle, options);
      return check({ url, ca, keyword: 'ok', ...fields });
    }

    it('is found out, and gets the method, headers and body', async () => {
      const { url, ca, requests } = await http2Server(scheme);
      const headers = { Host: 'shop.test', 'X-A': 'b', 'Proxy-Connection': 'close' };
      assertUp(await check({ url, ca, headers, method: 'POST', body: 'größe', keyword: 'ok' }));
      assertUp(await check({ url, ca, httpVersion: '2', body: 'with GET' }));
      assertUp(await check({ url, ca, method: 'HEAD' }));
      assert.deepEqual(
        requests.map(({ body }) => body),
        ['größe', 'with GET', ''],
      );
      assert.deepEqual([requests[0].headers[':authority'], requests[0].headers['x-a']], ['shop.test', 'b']);
    });

    it('is down if HTTP/1.1 is demanded', async () => {
      assertDown(await checkServer(undefined, { httpVersion: '1.1' }), 'http-version');
    });

    it('is up if it announces an orderly close before it replies', async () => {
      const result = await checkServer(({ stream }, response) => {
        stream.session.close();
        setTimeout(() => response.end('ok'), 20);
      });
      assertUp(result);
    });

    it('is up with early hints, many large headers, a long body and a trailer', async () => {
      const headers = Object.fromEntries(
        Array.from({ length: 300 }, (_, index) => [`x-${index}`, 'a'.repeat(200)]),
      );
      const handle = (_request, response) => {
        response.writeEarlyHints({ link: '</a>; rel=preload' });
        response.addTrailers({ 'x-sum': '1' });
        response.writeHead(200, headers).end('ok'.padStart(2_000_000));
      };
      assertUp(await checkServer(handle, {}, { maxSendHeaderBlockLength: 200_000 }));
    });

    it('has its redirects and cookies followed', async () => {
      const result = await checkServer(({ headers }, response) =>
        headers.cookie === 'a=1; b=2'
          ? response.end('ok')
          : response.writeHead(302, { location: '/', 'set-cookie': ['a=1', 'b=2'] }).end(),
      );
      assertUp(result);
    });

    it('is down if it refuses the stream, or drops the connection', async () => {
      assertDown(
        await checkServer(({ stream }) => stream.close(constants.NGHTTP2_REFUSED_STREAM)),
        'not-http',
      );
      assert.equal((await checkServer(({ stream }) => stream.session.destroy())).state, 'down');
    });

    it('is down if the body is cut off', async () => {
      for (const cut of [
        (stream) => stream.destroy(new Error('cut')),
        (stream) => stream.session.destroy(),
      ]) {
        const result = await checkServer(({ stream }, response) =>
          response.write('ok', () => setTimeout(cut, 20, stream)),
        );
        assertDown(result, 'connection-closed', /before the end of the body$/);
      }
    });

    it('is bounded in time and in bytes', async () => {
      const chunk = Buffer.alloc(65_536);
      const pour = (_request, response) => response.on('drain', () => response.write(chunk)).write(chunk);
      assertDown(await checkServer(() => {}, { timeout: 1000 }), 'reply-timeout');
      assertDown(await checkServer(pour), 'body-too-large');
      assertUp(await checkServer(pour, { keyword: undefined }));
    });
  });
}

describe('a server that wants HTTP/1.1', () => {
  cleanUpAfterEach();

  it('is down if HTTP/2 is demanded', async () => {
    const { url, ca } = await httpsServer();
    assertDown(await check({ url, ca, httpVersion: '2' }), 'http-version');
    assertDown(await check({ url: (await httpServer()).url, httpVersion: '2' }), 'not-http', /HTTP\/2$/);
  });

  it('gets it if it says so over HTTP/2', async () => {
    const handle = ({ stream }, response) =>
      stream ? stream.close(constants.NGHTTP2_HTTP_1_1_REQUIRED) : response.end('ok');
    const { url, ca } = await http2Server('https', handle, { allowHTTP1: true });
    assertUp(await check({ url, ca, keyword: 'ok' }));
  });
});
