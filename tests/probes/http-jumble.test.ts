import assert from 'node:assert/strict';
import net from 'node:net';
import tls from 'node:tls';
import fc from 'fast-check';
import { testAuthority } from '../support/certificates';
import { check } from '../support/check';
import { trustedCertificate } from '../support/http-targets';
import { cleanUpAfterEach, listen } from '../support/servers';

function frame(type, flags, stream, payload = '') {
  return String.fromCharCode(0, 0, payload.length, type, flags, 0, 0, 0, stream) + payload;
}

const PIECES = {
  'http/1.1': [
    ...['200 OK', '100 Continue', '101 Up', '103 Hint', '204 None', '304 Same', '099 Low', '999 High'].map(
      (status) => `HTTP/1.1 ${status}\r\n`,
    ),
    ...[
      'Content-Length: 2',
      'Content-Length: -1',
      'Transfer-Encoding: chunked',
      'Content-Encoding: br',
      'Connection: close',
      'Connection: upgrade\r\nUpgrade: x',
      'Set-Cookie: =\x01; Domain=.',
      '__proto__: a',
      '2',
      '0',
      '',
    ].map((line) => `${line}\r\n`),
    ...['\n', 'ok', '\0\xff'],
  ],
  h2: [
    frame(1, 4, 1, '\x88'), // HEADERS with status 200
    frame(1, 5, 1, '\x88'), // and with the end of the stream
    frame(1, 4, 1, '\x08\x03103'),
    frame(1, 4, 1, '\xff\xff'),
    frame(0, 0, 1, 'ok'),
    frame(0, 1, 1, 'ok'),
    frame(3, 0, 1, '\0\0\0\0'), // RST_STREAM
    frame(3, 0, 1, '\0\0\0\x08'),
    frame(7, 0, 0, '\0\0\0\x01\0\0\0\0'), // GOAWAY
    frame(7, 0, 0, '\0\0\0\0\0\0\0\x02'),
    'nonsense, and more of it',
  ],
};
const OPENINGS = { 'http/1.1': ['', 'HTTP/1.1 200 OK\r\n'], h2: ['', frame(4, 0, 0), frame(4, 0, 0)] };

describe('a server that sends a jumble', () => {
  cleanUpAfterEach();

  for (const scheme of ['http', 'https']) {
    for (const protocol of ['http/1.1', 'h2']) {
      it(`of ${protocol} over ${scheme} gets a verdict in plain words`, async () => {
        let script;
        function serve(socket) {
          const { opening, pieces, speaksFirst, resets } = script;
          const send = () =>
            socket.write(opening + pieces.join(''), 'latin1', () =>
              resets ? socket.destroy() : socket.end(),
            );
          socket.on('error', () => {}).resume();
          if (speaksFirst) send();
          else socket.once('data', send);
        }
        const server =
          scheme === 'http'
            ? net.createServer(serve)
            : tls.createServer({ ...trustedCertificate(), ALPNProtocols: [protocol] }, serve);
        const url = `${scheme}://127.0.0.1:${await listen(server)}`;
        const monitor = {
          url,
          ca: testAuthority().cert,
          httpVersion: protocol === 'h2' ? '2' : '1.1',
          timeout: 100,
        };
        const scripts = fc.record({
          opening: fc.constantFrom(...OPENINGS[protocol]),
          pieces: fc.array(fc.constantFrom(...PIECES[protocol]), { maxLength: 6 }),
          speaksFirst: fc.boolean(),
          resets: fc.boolean(),
          keyword: fc.constantFrom(undefined, 'ok'),
        });
        const property = fc.asyncProperty(scripts, async (next) => {
          script = next;
          const { state, reason } = await check({ ...monitor, keyword: next.keyword });
          assert.notEqual(state, 'unknown', reason);
          assert.doesNotMatch(reason, /[A-Z]{2,}_|\bE[A-Z]{4,}|undefined/);
        });
        await fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
      });
    }
  }
});
