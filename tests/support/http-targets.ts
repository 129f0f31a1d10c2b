import { once } from 'node:events';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import { Worker } from 'node:worker_threads';
import { certificate, testAuthority } from './certificates';
import { dnsServer, RCODE } from './dns-server';
import { afterTest, httpServer, listen, readBody } from './servers';

const sayOk = (_request, response) => response.end('ok');
let trusted;

/** For 127.0.0.1 and shop.test, from the test authority. */
export function trustedCertificate() {
  return (trusted ??= certificate({ issuer: testAuthority(), names: ['127.0.0.1', 'shop.test'] }));
}

/** An HTTP server that gives every request the same reply. */
export function replying(body, headers = {}, status = 200) {
  return httpServer((_request, response) => response.writeHead(status, headers).end(body));
}

export function redirecting(location, status = 302) {
  return replying('', { location }, status);
}

/** Answers each request with `reply` as Latin-1 bytes and hangs up, or hands the socket to a function. */
export async function rawServer(reply) {
  const requests = [];
  const server = net.createServer((socket) =>
    socket.once('data', (request) => {
      requests.push(request.toString());
      if (typeof reply === 'function') reply(socket);
      else socket.end(reply, 'latin1');
    }),
  );
  return { url: `http://127.0.0.1:${await listen(server)}`, requests };
}

/** `options` are those of `https.createServer`. `ca` in the result is what a monitor has to trust. */
export async function httpsServer(options = {}, handle = sayOk) {
  const server = https.createServer({ ...trustedCertificate(), ...options }, handle);
  const port = await listen(server);
  return { url: `https://127.0.0.1:${port}`, port, server, ca: testAuthority().cert };
}

/** A server that speaks nothing but HTTP/2, and keeps its requests. */
export async function http2Server(scheme, handle = sayOk, options = {}) {
  const requests = [];
  const create = scheme === 'https' ? http2.createSecureServer : http2.createServer;
  const server = create({ ...trustedCertificate(), ...options }, async (request, response) => {
    requests.push({ headers: request.headers, body: await readBody(request).catch(() => '') });
    handle(request, response);
  });
  const port = await listen(server);
  return { url: `${scheme}://127.0.0.1:${port}`, port, requests, server, ca: testAuthority().cert };
}

/** Network settings under which each name in `hosts` has the listed addresses, and no other name exists. */
export async function withNames(hosts) {
  const { address } = await dnsServer(({ name, type }) =>
    hosts[name]
      ? hosts[name].filter((each) => net.isIPv6(each) === (type === 'AAAA')).map((data) => ({ data }))
      : RCODE.NXDOMAIN,
  );
  return { dnsServers: [address] };
}

const BLOCKED_LISTENER = `
  const { parentPort, workerData: { host, port, gate } } = require('node:worker_threads');
  const server = require('node:http').createServer((request, response) => response.end('late'));
  server.listen({ host, port, backlog: 1 }, () => {
    parentPort.postMessage(server.address().port);
    Atomics.wait(gate, 0, 0);
  });`;

/** An HTTP server whose backlog is full, so that Linux ignores attempts to connect until `open()`. */
export async function silentListener({ host = '127.0.0.1', port = 0 } = {}) {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(BLOCKED_LISTENER, { eval: true, execArgv: [], workerData: { host, port, gate } });
  const [bound] = await once(worker, 'message');
  const fillers = [0, 1].map(() => net.connect({ host, port: bound }).on('error', () => {}));
  const open = () => {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  };
  afterTest(() => {
    for (const filler of fillers) filler.destroy();
    open();
    return worker.terminate();
  });
  await Promise.all(fillers.map((filler) => once(filler, 'connect')));
  return { port: bound, open };
}

/** Follows a check that is expected to outlast others. */
export function watch(pending) {
  const watched = { isOver: false, result: pending.finally(() => (watched.isOver = true)) };
  return watched;
}
