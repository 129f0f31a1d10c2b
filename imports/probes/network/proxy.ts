import { isIP, type Socket } from 'node:net';
import { SocksClient } from 'socks';
import { Client } from 'undici';
import { messageOf } from '../../core/errors';
import { Failure } from '../failure';
import { timed } from '../phases';
import type { ProbeContext } from '../probe';
import { awaitReply, connect, peerName, type Endpoint } from './connect';
import { basicAuthorization, endpointOf, loginOf } from './urls';
import type { TlsOptions } from './options';
import { resolve } from './resolve';
import { secure } from './secure';

export const PROXY_SCHEMES = ['http', 'https', 'socks4', 'socks5', 'socks5h'];

export function proxyHeaders(proxy: URL): Record<string, string> {
  const login = loginOf(proxy);
  return login ? { 'proxy-authorization': basicAuthorization(login) } : {};
}

export async function connectToProxy(
  proxy: URL,
  options: TlsOptions,
  context: ProbeContext,
): Promise<Socket> {
  try {
    const socket = await connect(endpointOf(proxy), context);
    if (proxy.protocol !== 'https:') return socket;
    // The proxy's certificate is not the target's, and must not show as that.
    const aside = { ...context, trace: { ...context.trace } };
    return await secure(
      socket,
      endpointOf(proxy),
      { ca: options.ca, verifyCertificate: options.verifyCertificate },
      aside,
    );
  } catch (error) {
    if (!(error instanceof Failure) || error.verdict.state !== 'down') throw error;
    throw new Failure('proxy', `The proxy cannot be used: ${error.message}`);
  }
}

/**
 * A proxy looks names up itself, and may know some that Perseid does not. Any name that does
 * resolve here must pass the address policy.
 */
export async function checkProxiedHost({ host }: Endpoint, context: ProbeContext): Promise<void> {
  await resolve(host, 'any', context).catch((error: unknown) => {
    if (!(error instanceof Failure) || error.verdict.state !== 'down') throw error;
  });
}

async function httpTunnel(socket: Socket, proxy: URL, target: string): Promise<Socket> {
  const client = new Client('http://proxy', {
    connect: (_, done) => queueMicrotask(() => done(null, socket)),
  });
  const headers = { host: target, ...proxyHeaders(proxy) };
  const reply = await client.connect({ path: target, headers }).catch(() => {
    throw new Failure('proxy', `The proxy gave no valid reply when asked for ${target}`);
  });
  if (reply.statusCode < 300) return reply.socket as Socket;
  const why =
    reply.statusCode === 407 ? 'wants a valid user name and password' : `would not connect to ${target}`;
  throw new Failure('proxy', `The proxy ${why} (status ${reply.statusCode})`);
}

async function socksTunnel(socket: Socket, proxy: URL, destination: Endpoint): Promise<Socket> {
  const { username: userId, password } = loginOf(proxy) ?? {};
  const connection = await SocksClient.createConnection({
    command: 'connect',
    existing_socket: socket,
    proxy: { ...endpointOf(proxy), type: proxy.protocol === 'socks4:' ? 4 : 5, userId, password },
    destination,
    timeout: 2 ** 31 - 1,
  }).catch((error: unknown) => {
    const cause = /rejected connection - (\w+)/.exec(messageOf(error))?.[1]?.replace(/\B[A-Z][a-z]/g, ' $&');
    if (cause)
      throw new Failure(
        'proxy',
        `The proxy would not connect to ${peerName(destination)} (${cause.toLowerCase()})`,
      );
    const wantsLogin = /authentication/i.test(messageOf(error));
    throw new Failure(
      'proxy',
      `The proxy ${wantsLogin ? 'wants a valid user name and password' : 'did not answer as SOCKS'}`,
    );
  });
  return connection.socket;
}

/** Opens a connection to `endpoint` through an HTTP or SOCKS proxy. */
export async function tunnel(
  proxy: URL,
  endpoint: Endpoint,
  options: TlsOptions,
  context: ProbeContext,
): Promise<Socket> {
  const { ipVersion = 'any', port } = endpoint;
  const resolvesHere = isIP(endpoint.host) || ipVersion !== 'any' || /^socks[45]:/.test(proxy.protocol);
  let host = endpoint.host;
  if (resolvesHere) {
    const addresses = await resolve(host, proxy.protocol === 'socks4:' ? 'ipv4' : ipVersion, context);
    host = addresses.find((address) => isIP(address) === 4) ?? addresses[0] ?? host;
  } else {
    await checkProxiedHost(endpoint, context);
  }
  const socket = await connectToProxy(proxy, options, context);
  context.deadline.waitingFor('connect-timeout', `The proxy did not connect to ${peerName(endpoint)}`);
  const tunnelled = await timed(context, 'connect', () =>
    proxy.protocol.startsWith('socks')
      ? socksTunnel(socket, proxy, { host, port })
      : httpTunnel(socket, proxy, peerName({ host, port })),
  );
  awaitReply(context);
  return tunnelled;
}
