// A port from `listen(0)` goes back to the system's pool when it is closed, and any other process may be given it next.
// These lie below that pool and below Meteor's own choices, and each process of tests has a block of them to itself.
import { once } from 'node:events';
import net from 'node:net';

const [FIRST_PORT, LAST_PORT, BLOCK_SIZE] = [11_000, 19_999, 250];

async function tryToListen(port) {
  const server = net.createServer().listen(port, '127.0.0.1').unref();
  return once(server, 'listening').then(
    () => server,
    () => undefined,
  );
}

/** Listening on a block's first port holds the block until the process ends. */
async function claimBlock() {
  for (let first = FIRST_PORT; first < LAST_PORT; first += BLOCK_SIZE) {
    if (await tryToListen(first)) return first;
  }
  throw new Error(`No block of ports is free between ${FIRST_PORT} and ${LAST_PORT}.`);
}

let block;
let given = 0;

/** A port that nothing listens on. */
export async function freePort() {
  const first = await (block ??= claimBlock());
  for (let tries = 1; tries < BLOCK_SIZE; tries++) {
    const port = first + 1 + (given++ % (BLOCK_SIZE - 1));
    const server = await tryToListen(port);
    if (server) return once(server.close(), 'close').then(() => port);
  }
  throw new Error(`No port is free in the block from ${first}.`);
}
