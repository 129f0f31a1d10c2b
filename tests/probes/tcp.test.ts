import assert from 'node:assert/strict';
import net from 'node:net';
import { assertDown, assertUp, assertVerdict, check, refusalOf } from '../support/check';
import { cleanUpAfterEach, freePort, listen } from '../support/servers';
import { flood } from '../support/sockets';
import { until } from '../support/wait';

const monitor = { type: 'tcp', host: '127.0.0.1' };

async function checkServer(handle, fields = {}, network = {}) {
  return check({ ...monitor, port: await listen(net.createServer(handle)), ...fields }, network);
}

describe('a TCP check', () => {
  cleanUpAfterEach();

  it('is up when the port accepts, and closes its connection', async () => {
    let closed = false;
    assertUp(await checkServer((socket) => socket.on('close', () => (closed = true))), /accepted/);
    await until(() => closed);
  });

  it('is down when the port refuses', async () => {
    assertDown(await check({ ...monitor, port: await freePort() }), 'connection-refused');
  });

  it('finds the expected text across packets, even within a character', async () => {
    const bytes = Buffer.from('220 grüß dich');
    const handle = (socket) =>
      socket.write(bytes.subarray(0, 7), () => setTimeout(() => socket.end(bytes.subarray(7)), 10));
    assertUp(await checkServer(handle, { expect: 'grüß' }));
  });

  it('sends and expects escaped bytes', async () => {
    let received;
    const handle = (socket) =>
      socket.on('data', (bytes) => {
        received = bytes;
        socket.write(Buffer.from([0, 255]));
      });
    assertUp(await checkServer(handle, { send: 'é\\xff\\\\n\\q\\r\\n', expect: '\\x00\\xFF' }));
    assert.equal(received.toString('hex'), 'c3a9ff5c6e5c710d0a');
  });

  it('shows what was expected and what came, whether the server hangs up or waits', async () => {
    assertDown(
      await checkServer((socket) => socket.end('-LOADING\r\n'), { expect: '+PONG' }),
      'unexpected-reply',
      /^Expected “\+PONG”, but 127\.0\.0\.1:\d+ sent “-LOADING” and hung up$/,
    );
    assertDown(
      await checkServer((socket) => socket.write('-LOADING\r\n'), { expect: '+PONG', timeout: 1000 }),
      'expect-timeout',
      'Expected “+PONG”, but received only “-LOADING” within 1 s',
    );
  });

  it('tells silence, a hang-up and a reset apart', async () => {
    const fields = { send: 'hello', expect: 'hi' };
    assertDown(await checkServer(() => {}, { ...fields, timeout: 200 }), 'reply-timeout');
    assertDown(await checkServer((socket) => socket.resume().end(), fields), 'connection-closed');
    const reset = (socket) => socket.on('data', () => socket.resetAndDestroy());
    assertDown(await checkServer(reset, fields), 'connection-reset');
  });

  it('stops reading an endless reply', async () => {
    assertDown(
      await checkServer((socket) => flood(socket, 'x'), { expect: 'y' }),
      'reply-too-large',
      /64 KB/,
    );
  });

  it('hides what it sent when the server echoes it, however long', async () => {
    const echo = (socket) => socket.on('data', (bytes) => socket.end(`unknown: ${bytes}`));
    const result = await checkServer(echo, { send: `AUTH ${'hunter2'.repeat(30)}\\r\\n`, expect: 'OK' });
    assertDown(result, 'unexpected-reply', /“unknown: ••••••”/);
  });

  it('hides an echo that the server has escaped, and that the reason cuts short', async () => {
    const echo = (socket) =>
      socket.on('data', (bytes) => socket.end(`unknown: ${encodeURIComponent(bytes)}`));
    const result = await checkServer(echo, { send: `AUTH ${'hunter/2'.repeat(30)}`, expect: 'OK' });
    assertDown(result, 'unexpected-reply', /“unknown: ••••••”/);
  });

  it('does not connect to a denied address', async () => {
    const result = await checkServer(() => assert.fail('Connected'), {}, { deny: ['127.0.0.1'] });
    assertVerdict(result, 'unknown', 'address-denied');
  });

  it('needs a port', () => {
    assert.deepEqual(Object.keys(refusalOf(monitor)), ['port']);
  });
});
