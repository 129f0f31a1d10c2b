import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { WebSocketServer } from 'ws';
import { certificate, testAuthority } from '../support/certificates';
import { assertDown, assertUp, assertVerdict, check, refusalOf } from '../support/check';
import { cleanUpAfterEach, listen } from '../support/servers';
import { flood } from '../support/sockets';
import { until } from '../support/wait';

const type = 'websocket';

function webSocketServer(handle = () => {}, server = http.createServer()) {
  new WebSocketServer({ server }).on('connection', (client, request) => {
    client.on('error', () => {});
    handle(client, request);
  });
  return server;
}

/** Accepts the handshake by hand, with `bytes` in the same packet. */
function rawServer(bytes, then = () => {}) {
  return http.createServer().on('upgrade', ({ headers }, socket) => {
    const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const accept = createHash('sha1').update(key).digest('base64');
    const head = `HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Accept: ${accept}`;
    socket.write(`${head}\r\n\r\n${bytes}`, 'latin1');
    then(socket);
  });
}

function replying(text) {
  return net.createServer((socket) => socket.once('data', () => socket.end(text)));
}

async function checkServer(server, fields = {}, network = {}) {
  return check({ type, url: `ws://127.0.0.1:${await listen(server)}`, ...fields }, network);
}

describe('a WebSocket check', () => {
  cleanUpAfterEach();

  it('opens with its path, login, headers and subprotocol, sends, and closes properly', async () => {
    const seen = {};
    const port = await listen(
      webSocketServer((client, { url, headers }) => {
        Object.assign(seen, {
          url,
          login: headers.authorization,
          origin: headers.origin,
          protocol: client.protocol,
        });
        client
          .on('message', (message) => (seen.message = String(message)))
          .on('close', (code) => (seen.code = code));
      }),
    );
    const url = `ws://me:pw@127.0.0.1:${port}/live?a=1#top`;
    assertUp(await check({ type, url, headers: { Origin: 'here' }, protocols: ['chat'], send: 'hi' }));
    await until(() => seen.code);
    assert.deepEqual(seen, {
      url: '/live?a=1',
      login: 'Basic bWU6cHc=',
      origin: 'here',
      protocol: 'chat',
      message: 'hi',
      code: 1000,
    });
  });

  it('waits past other messages for the expected one', async () => {
    const server = webSocketServer((client) => {
      client.send('welcome');
      client.on('message', (message) => client.send(Buffer.from(`got ${message}`)));
    });
    assertUp(await checkServer(server, { send: 'ping', expect: 'got ping' }));
  });

  it('answers a ping while it waits', async () => {
    const server = webSocketServer((client) => client.on('pong', () => client.send('hi')).ping());
    assertUp(await checkServer(server, { expect: 'hi' }));
  });

  it('sees a message that comes with the handshake', async () => {
    assertUp(await checkServer(rawServer('\x81\x02hi'), { expect: 'hi' }));
  });

  it('checks the certificate of a wss URL, by the Host header if there is one', async () => {
    const { cert, key } = certificate({ issuer: testAuthority(), names: ['shop.test'] });
    const port = await listen(
      webSocketServer((client) => client.send('hi'), https.createServer({ cert, key })),
    );
    const monitor = { type, url: `wss://127.0.0.1:${port}`, ca: testAuthority().cert, expect: 'hi' };
    assertUp(await check({ ...monitor, headers: { Host: 'shop.test' } }));
    assertDown(await check(monitor), 'certificate-name');
  });

  it('shows what was expected and what came, without secrets', async () => {
    const echo = webSocketServer((client) => client.on('message', (message) => client.send(message)));
    assertDown(
      await checkServer(echo, { send: `{"token":"${'x'.repeat(200)}"}`, expect: 'pong', timeout: 1000 }),
      'expect-timeout',
      'Expected “pong”, but received only messages like “{"token":"••••••"}” within 1 s',
    );
    const leaving = webSocketServer((client) => client.send('no', () => client.close(1008, 'Banned')));
    assertDown(
      await checkServer(leaving, { expect: 'pong' }),
      'unexpected-reply',
      'Expected “pong”, but the server sent “no” and closed the WebSocket (code 1008, “Banned”)',
    );
    assertDown(
      await checkServer(
        webSocketServer((client) => client.terminate()),
        { expect: 'pong' },
      ),
      'connection-closed',
    );
  });

  it('explains each way in which a handshake fails', async () => {
    const page = http.createServer((_request, response) => flood(response.writeHead(403), 'x'));
    assertDown(
      await checkServer(page),
      'status',
      'Replied 403 Forbidden to the WebSocket handshake, expected 101',
    );
    assertDown(await checkServer(replying('')), 'connection-closed');
    assertDown(await checkServer(replying('SSH-2.0\r\n')), 'not-http');
    for (const headers of ['', 'Connection: Upgrade\r\nUpgrade: websocket\r\n'])
      assertDown(await checkServer(replying(`HTTP/1.1 101 OK\r\n${headers}\r\n`)), 'websocket-handshake');
    assertDown(
      await checkServer(rawServer(''), { protocols: ['chat'] }),
      'websocket-handshake',
      /subprotocol/,
    );
  });

  it('is down on a broken frame', async () => {
    assertDown(await checkServer(rawServer('\x83\x00'), { expect: 'hi' }), 'websocket-protocol');
  });

  it('names the step at which a server hangs', async () => {
    assertDown(await checkServer(net.createServer(), { timeout: 200 }), 'reply-timeout', /handshake within/);
    assertDown(
      await checkServer(webSocketServer(), { expect: 'hi', timeout: 1000 }),
      'reply-timeout',
      /no WebSocket message/,
    );
  });

  it('stops at a huge message, and at endless messages or pings', async () => {
    const huge = webSocketServer((client) => client.send('x'.repeat(2 * 1024 * 1024)));
    assertDown(await checkServer(huge, { expect: 'hi' }), 'reply-too-large');
    for (const opcode of [0x81, 0x89]) {
      const endless = rawServer('', (socket) => flood(socket, [opcode, 100, ...Buffer.alloc(100, 'x')]));
      assertDown(await checkServer(endless, { expect: 'hi' }), 'reply-too-large');
    }
  });

  it('does not connect to a denied address', async () => {
    const server = net.createServer(() => assert.fail('Connected'));
    assertVerdict(await checkServer(server, {}, { deny: ['127.0.0.1'] }), 'unknown', 'address-denied');
  });

  it('refuses another scheme, and the headers of the handshake', () => {
    assert.ok(refusalOf({ type, url: 'http://127.0.0.1' }).url);
    assert.ok(refusalOf({ type, url: 'ws://127.0.0.1', headers: { 'Sec-WebSocket-Key': 'x' } }).headers);
  });
});
