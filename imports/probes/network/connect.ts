import net from 'node:net';
import { formatDuration } from '../../core/duration';
import { explain, type Failure } from '../failure';
import { timed } from '../phases';
import type { ProbeContext } from '../probe';
import { resolve, type IpVersion } from './resolve';

export interface Endpoint {
  host: string;
  port: number;
  ipVersion?: IpVersion;
}

/** The next address is tried after this long, while the earlier attempts go on (RFC 8305). */
const ATTEMPT_DELAY_MS = 250;

export function peerName({ host, port }: Endpoint): string {
  return net.isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** IPv6 first, then the two families in turn. */
function interleave(addresses: string[]): string[] {
  if (addresses.length === 1) return addresses;
  const [six, four] = [
    addresses.filter((each) => net.isIPv6(each)),
    addresses.filter((each) => net.isIPv4(each)),
  ];
  return addresses.flatMap((_, index) => [six[index], four[index]]).filter((each) => each !== undefined);
}

/** Node's own `autoSelectFamily` abandons an attempt when it starts the next, which fails slow hosts. */
function connectToAny(
  addresses: string[],
  endpoint: Endpoint,
  { deadline }: ProbeContext,
): Promise<net.Socket> {
  return new Promise((succeed, fail) => {
    const waiting = interleave(addresses);
    const attempts = new Set<net.Socket>();
    const failures: Failure[] = [];
    let timer: NodeJS.Timeout | undefined;

    function attemptNext(): void {
      clearTimeout(timer);
      const address = waiting.shift();
      if (address === undefined || deadline.isOver) return;
      const socket = net.connect({ host: address, port: endpoint.port, noDelay: true });
      attempts.add(socket);
      deadline.defer(() => socket.destroy());
      if (waiting.length > 0) timer = setTimeout(attemptNext, ATTEMPT_DELAY_MS);
      socket.once('connect', () => {
        clearTimeout(timer);
        for (const other of attempts) if (other !== socket) other.destroy();
        attempts.clear();
        succeed(socket);
      });
      // Stays on for good, so that an error between two users of the socket cannot crash the process.
      socket.on('error', (error) => {
        if (!attempts.delete(socket)) return;
        failures.push(explain(error, peerName(endpoint)));
        if (waiting.length > 0) attemptNext();
        else if (attempts.size === 0) fail(mostTelling(failures));
      });
    }

    attemptNext();
  });
}

/** On a machine without IPv6, that attempt always fails, and says nothing about the target. */
function mostTelling(failures: Failure[]): Failure | undefined {
  const aboutTarget = failures.filter(({ verdict }) => verdict.state === 'down');
  return aboutTarget.find(({ verdict }) => verdict.code !== 'unreachable') ?? failures.at(-1);
}

/** Says that a timeout from now on means "Connected in 2 ms, then no reply within 10 s". */
export function awaitReply({ deadline, trace }: ProbeContext, what = 'reply', code = 'reply-timeout'): void {
  deadline.waitingFor(code, `Connected in ${formatDuration(trace.phases.connect ?? 0)}, then no ${what}`);
}

/** The one way to open a TCP connection: it applies the address policy, times the phases and closes with the check. */
export async function connect(endpoint: Endpoint, context: ProbeContext): Promise<net.Socket> {
  const addresses = await resolve(endpoint.host, endpoint.ipVersion ?? 'any', context);
  context.deadline.waitingFor('connect-timeout', `${peerName(endpoint)} did not accept the connection`);
  const socket = await timed(context, 'connect', () => connectToAny(addresses, endpoint, context));
  awaitReply(context);
  return socket;
}
