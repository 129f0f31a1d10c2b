import dgram from 'node:dgram';
import { once } from 'node:events';
import dnsPacket from 'dns-packet';
import { afterTest } from './servers';

export const RCODE = { SERVFAIL: 2, NXDOMAIN: 3, REFUSED: 5 };

/**
 * A DNS server on loopback until the test ends. `answer({ name, type })` gives a list of dns-packet
 * records (name and type may be left out), an RCODE, or nothing to stay silent.
 */
export async function dnsServer(answer) {
  const socket = dgram.createSocket('udp4');
  socket.on('message', (message, from) => {
    const { id, questions } = dnsPacket.decode(message);
    const result = answer(questions[0]);
    if (result === undefined) return;
    const answers = Array.isArray(result)
      ? result.map((record) => ({ ...questions[0], ttl: 60, ...record }))
      : [];
    const flags =
      dnsPacket.RECURSION_AVAILABLE | dnsPacket.RECURSION_DESIRED | (Array.isArray(result) ? 0 : result);
    socket.send(
      dnsPacket.encode({ type: 'response', id, flags, questions, answers }),
      from.port,
      from.address,
    );
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  afterTest(() => socket.close());
  const { port } = socket.address();
  return { address: `127.0.0.1:${port}`, port };
}
