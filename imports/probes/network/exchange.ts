// One HTTP request on one new connection. Checks and alert channels both go through here.
import http from 'node:http';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { Client } from 'undici';
import { codeOf, explain, Failure } from '../failure';
import { timed } from '../phases';
import type { ProbeContext } from '../probe';
import { connect, peerName } from './connect';
import type { TlsOptions } from './options';
import { checkProxiedHost, connectToProxy, proxyHeaders, tunnel } from './proxy';
import type { IpVersion } from './resolve';
import { secure } from './secure';
import { endpointOf } from './urls';

export const MAX_HEADER_BYTES = 256 * 1024;

export interface HttpRequest {
  url: URL;
  method: string;
  /** With lower-case names. */
  headers: Record<string, string>;
  body?: string;
}

export interface HttpOptions extends TlsOptions {
  ipVersion?: IpVersion;
  proxy?: string;
  httpVersion?: 'auto' | '1.1' | '2';
}

export type ReplyHeaders = Record<string, string | string[] | undefined>;

export interface HttpReply {
  status: number;
  headers: ReplyHeaders;
  /** As it came off the wire. It need not be read: the connection closes with the check. */
  body: Readable;
  /** Set if the reply breaks the rules in a way that browsers forgive. */
  malformed?: boolean;
}

type Dialect = 'strict' | 'lenient' | 'http2';

interface Wire {
  socket: Socket;
  path: string;
  headers: Record<string, string>;
}

export function headerText(headers: ReplyHeaders, name: string): string | undefined {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
  return Array.isArray(value) ? value.join(', ') : value;
}

async function open(
  { url, headers }: HttpRequest,
  options: HttpOptions,
  dialect: Dialect,
  context: ProbeContext,
): Promise<Wire> {
  const endpoint = { ...endpointOf(url), ipVersion: options.ipVersion };
  const proxy = options.proxy ? new URL(options.proxy) : undefined;
  const path = url.pathname + url.search;
  // Most proxies open tunnels to port 443 only, and expect plain HTTP to be handed to them.
  if (proxy?.protocol.startsWith('http') && url.protocol === 'http:' && dialect !== 'http2') {
    await checkProxiedHost(endpoint, context);
    const socket = await connectToProxy(proxy, options, context);
    return { socket, path: url.origin + path, headers: { ...headers, ...proxyHeaders(proxy) } };
  }
  let socket = await (proxy ? tunnel(proxy, endpoint, options, context) : connect(endpoint, context));
  if (url.protocol === 'https:') {
    const onlyHttp1 = dialect === 'lenient' || options.httpVersion === '1.1';
    const protocols = dialect === 'http2' ? ['h2'] : ['http/1.1', ...(onlyHttp1 ? [] : ['h2'])];
    // A Host header names the site that is wanted, so the certificate must be that site's.
    const site =
      headers.host && URL.canParse(`https://${headers.host}`) ? new URL(`https://${headers.host}`) : url;
    socket = await secure(
      socket,
      { ...endpoint, host: endpointOf(site).host },
      { ...options, protocols },
      context,
    );
  }
  // This is how undici is told to speak HTTP/2 without negotiating it.
  if (dialect === 'http2') Object.assign(socket, { alpnProtocol: 'h2' });
  return { socket, path, headers };
}

async function sendStrictly(
  { url, method, body }: HttpRequest,
  wire: Wire,
  { deadline }: ProbeContext,
): Promise<HttpReply> {
  let used = false;
  const client = new Client(url.origin, {
    // undici connects again if a server hangs up before the request is out. Once is the truth.
    connect: (_, done) =>
      queueMicrotask(() => {
        if (used || wire.socket.destroyed) done(wire.socket.errored ?? new Error('other side closed'), null);
        else done(null, wire.socket);
        used = true;
      }),
    allowH2: true,
    pipelining: 0,
    maxHeaderSize: MAX_HEADER_BYTES,
    headersTimeout: 0,
    bodyTimeout: 0,
  });
  deadline.defer(() => void client.destroy());
  const reply = await client.request({ path: wire.path, method, headers: wire.headers, body, reset: true });
  return { status: reply.statusCode, headers: reply.headers, body: reply.body };
}

/** The lenient parser is safe here: a connection that is used once cannot be poisoned. */
function sendLeniently({ url, method, body }: HttpRequest, wire: Wire): Promise<HttpReply> {
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  return new Promise((succeed, fail) => {
    const request = http.request({
      createConnection: () => wire.socket,
      method,
      path: wire.path,
      headers: { host: url.host, ...wire.headers, ...length },
      insecureHTTPParser: true,
      maxHeaderSize: MAX_HEADER_BYTES,
    });
    request.on('response', (reply) =>
      succeed({ status: reply.statusCode ?? 0, headers: reply.headers, body: reply }),
    );
    request.on('error', fail).on('close', () => fail(new Error('other side closed')));
    request.end(body === undefined ? undefined : Buffer.from(body));
  });
}

function isMalformed(error: unknown): boolean {
  return (error as Error).name === 'HTTPParserError' || /^HPE_|^UND_ERR_RES_CONTENT/.test(codeOf(error));
}

/** undici refuses a "100 Continue" that nobody asked for, though the standard allows one. */
function isUnaskedContinue(error: unknown): boolean {
  return (error as Error).message === 'bad response';
}

export function explainHttp(error: unknown, url: URL, when = 'without replying'): Failure {
  const peer = peerName(endpointOf(url));
  const code = codeOf(error);
  if (error instanceof Failure) return error;
  if (/HEADERS?_OVERFLOW/.test(code)) {
    return new Failure(
      'headers-too-large',
      `The reply's headers are larger than ${MAX_HEADER_BYTES / 1024} KB`,
    );
  }
  if (
    /^(other side closed|closed|aborted|socket hang up)$/.test((error as Error).message) ||
    /PREMATURE|CONTENT_LENGTH_MISMATCH|EOF_STATE/.test(code)
  ) {
    return new Failure('connection-closed', `${peer} closed the connection ${when}`);
  }
  if (isMalformed(error))
    return new Failure('not-http', `${peer} replied with something that is not valid HTTP`);
  if (/^(ERR_HTTP2|UND_ERR_(SOCKET|INFO))/.test(code))
    return new Failure('not-http', `${peer} broke off the HTTP exchange`);
  return explain(error, peer);
}

/** Header values go out as Latin-1, so other text is sent as its UTF-8 bytes, as curl does. */
function asBytes(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, Buffer.from(value).toString('latin1')]),
  );
}

async function attempt(
  request: HttpRequest,
  options: HttpOptions,
  dialect: Dialect,
  context: ProbeContext,
): Promise<HttpReply> {
  const wire = await open(request, options, dialect, context);
  const send = dialect === 'lenient' ? sendLeniently : sendStrictly;
  const reply = await timed(context, 'firstByte', () =>
    send(request, { ...wire, headers: asBytes(wire.headers) }, context),
  );
  // A body that nobody reads fails when its connection is closed.
  reply.body.on('error', () => {});
  return reply;
}

/** An HTTP/2 server greets a client with a SETTINGS frame: three bytes of length, then the type 4. */
function isHttp2Greeting(error: unknown): boolean {
  const { data } = error as { data?: unknown };
  return typeof data === 'string' && data.startsWith('\0\0') && data.slice(2, 5).includes('\x04');
}

/** Resolves once the final reply's headers are in. A reply that undici cannot read is asked for once more. */
export async function exchange(
  request: HttpRequest,
  options: HttpOptions,
  context: ProbeContext,
): Promise<HttpReply> {
  const first = options.httpVersion === '2' ? 'http2' : 'strict';
  try {
    return await attempt(request, options, first, context).catch(async (error: unknown) => {
      if (first === 'http2' || !(isMalformed(error) || isUnaskedContinue(error))) throw error;
      if (isHttp2Greeting(error) && options.httpVersion !== '1.1')
        return attempt(request, options, 'http2', context);
      return { ...(await attempt(request, options, 'lenient', context)), malformed: isMalformed(error) };
    });
  } catch (error) {
    throw explainHttp(error, request.url);
  }
}
