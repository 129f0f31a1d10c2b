// Proxies that note where they were asked to go, and always go to that port of 127.0.0.1.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { trustedCertificate } from './http-targets';
import { listen } from './servers';

function splice(client, port, accepted, refused) {
  const upstream = net.connect({ host: '127.0.0.1', port }, () => {
    client.write(accepted);
    client.pipe(upstream).pipe(client);
  });
  upstream.on('error', () => client.end(refused));
  client.on('error', () => {}).on('close', () => upstream.destroy());
}

/** Forwards plain requests and opens tunnels. `login` is "user:password". */
export async function httpProxy({ login = '', scheme = 'http' } = {}) {
  const asked = [];
  const admits = ({ method, url, headers }) => {
    asked.push(`${method} ${url}`);
    return !login || headers['proxy-authorization'] === `Basic ${Buffer.from(login).toString('base64')}`;
  };
  const server = scheme === 'https' ? https.createServer(trustedCertificate()) : http.createServer();
  server.on('request', (request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    const { port, pathname } = new URL(request.url);
    const { method, headers } = request;
    const onward = http.request({ host: '127.0.0.1', port, path: pathname, method, headers, agent: false });
    onward.on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)));
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (request, socket) => {
    if (!admits(request)) return socket.end('HTTP/1.1 407 Login\r\n\r\n');
    splice(
      socket,
      Number(request.url.split(':').at(-1)),
      'HTTP/1.1 200 OK\r\n\r\n',
      'HTTP/1.1 502 No\r\n\r\n',
    );
  });
  return { address: `127.0.0.1:${await listen(server)}`, asked };
}

async function answer(socket, bytes) {
  socket.write(Buffer.from(bytes));
  return (await once(socket, 'data'))[0];
}

async function serveSocks5(socket, login, asked) {
  let request = await answer(socket, [5, login ? 2 : 0]);
  if (login) {
    const userEnd = 2 + request[1];
    const given = `${request.subarray(2, userEnd)}:${request.subarray(userEnd + 1)}`;
    if (given !== login) return socket.end(Buffer.from([1, 1]));
    request = await answer(socket, [1, 0]);
  }
  const port = request.readUInt16BE(request.length - 2);
  asked.push(request[3] === 3 ? request.subarray(5, -2).toString() : request.subarray(4, -2).join('.'));
  const reply = (code) => Buffer.from([5, code, 0, 1, 0, 0, 0, 0, 0, 0]);
  splice(socket, port, reply(0), reply(5));
}

function serveSocks4(socket, request, asked) {
  asked.push(request.subarray(4, 8).join('.'));
  const reply = (code) => Buffer.from([0, code, 0, 0, 0, 0, 0, 0]);
  splice(socket, request.readUInt16BE(2), reply(90), reply(91));
}

/** Speaks SOCKS 4 and 5. */
export async function socksProxy({ login = '' } = {}) {
  const asked = [];
  const server = net.createServer((socket) =>
    socket.once('data', (first) =>
      first[0] === 4 ? serveSocks4(socket, first, asked) : serveSocks5(socket, login, asked).catch(() => {}),
    ),
  );
  return { address: `127.0.0.1:${await listen(server)}`, asked };
}
