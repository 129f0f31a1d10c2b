import net from 'node:net';
import { listen } from './servers';

/** A TCP proxy to a port of 127.0.0.1, which can be cut and mended. */
export async function cable(port) {
  const open = new Set<net.Socket>();
  let isCut = false;
  const server = net.createServer((client) => {
    if (isCut) return client.resetAndDestroy();
    const onward = net.connect({ host: '127.0.0.1', port });
    open.add(client);
    client.pipe(onward).pipe(client);
    onward.on('error', () => client.destroy());
    client.on('close', () => open.delete(client) && onward.destroy());
  });
  return {
    port: await listen(server),
    cut() {
      isCut = true;
      for (const socket of open) socket.destroy();
    },
    mend: () => (isCut = false),
  };
}
