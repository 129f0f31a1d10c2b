// The targets of a benchmark, in a process of their own. They answer at once and cost little, so that what is
// measured is Perseid. Many ports, because one would run out of connections that the kernel can tell apart.
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';

const PORTS = 64;
const MAX_CONNECTIONS = 300;
const reply = (status) => Buffer.from(`HTTP/1.1 ${status}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n`);
const [GOOD, BAD] = [reply('200 OK'), reply('503 Service Unavailable')];

/** `all` is 'good', 'bad' or 'hang'. The paths in `bad` fail whatever it is. */
let behaviour = { all: 'good', bad: [] };
let seen = { requests: 0, paths: new Set(), perSecond: {} };

function serve(socket) {
  socket.on('error', () => {});
  socket.once('data', (request) => {
    const start = request.indexOf(32) + 1;
    const path = request.toString('latin1', start, request.indexOf(32, start));
    const second = Math.floor(Date.now() / 1000);
    seen.requests++;
    seen.paths.add(path);
    seen.perSecond[second] = (seen.perSecond[second] ?? 0) + 1;
    if (behaviour.all === 'hang') return;
    // Closed once the reply is out, as web servers do. Waiting for the client's end would cost another wake-up.
    socket.write(behaviour.all === 'bad' || behaviour.bad.includes(path) ? BAD : GOOD, () =>
      socket.destroy(),
    );
  });
}

const [{ certificate }] = await once(process, 'message');
const ports = [];
for (let index = 0; index < PORTS; index++) {
  const server = certificate ? tls.createServer(certificate, serve) : net.createServer(serve);
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening');
  ports.push(server.address().port);
}
process.send({ ports });
process.on('disconnect', () => process.exit(0));
process.on('message', ({ behave, forget }) => {
  behaviour = { ...behaviour, ...behave };
  process.send({ ...seen, paths: seen.paths.size });
  if (forget) seen = { requests: 0, paths: new Set(), perSecond: {} };
});
