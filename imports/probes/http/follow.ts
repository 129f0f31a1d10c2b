// Sends a request and follows its redirects as a browser would.
import { CookieJar } from 'tough-cookie';
import { shorten } from '../../core/text';
import { Failure } from '../failure';
import { ACCEPTED_ENCODINGS } from '../network/body';
import { excerpt, quoteSafely } from '../network/echoes';
import { exchange, siteOf, type HttpReply, type HttpRequest } from '../network/exchange';
import { asUtf8 } from '../network/message';
import { basicAuthorization, loginOf } from '../network/urls';
import type { ProbeContext } from '../probe';
import { expectsRedirect } from './expected-status';
import type { ClientConfig, RequestConfig } from './schema';

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A browser comes back to an address as often as it is told to, and some servers count on one return. */
const MAX_RETURNS = 1;
/** Browsers drop a larger cookie too. */
const MAX_COOKIE_LENGTH = 5000;
const MAX_COOKIES = 1000;
export const DEFAULT_HEADERS = {
  'user-agent': 'Perseid',
  accept: '*/*',
  'accept-encoding': ACCEPTED_ENCODINGS,
};
/** Any other header may be a credential, so it stays with the origin that it was written for. */
const CROSS_ORIGIN_HEADERS = /^(accept.*|user-agent|content-type|cache-control|range)$/;

/** What the requests of one check share. */
export interface Visit {
  client: ClientConfig;
  /** The origin that the monitor's credentials and client certificate are for. */
  home: URL;
  authorization?: string;
  /** Made when the first cookie arrives. */
  jar?: CookieJar;
  cookiesSeen?: number;
}

interface FinalReply extends HttpReply {
  url: URL;
}

/** An upgrade from HTTP to HTTPS on the usual ports stays with the same site. */
function isSameOrigin(home: URL, url: URL): boolean {
  return (
    url.origin === home.origin ||
    (url.protocol === 'https:' && !url.port && !home.port && url.host === home.host)
  );
}

function guessContentType(body: string): string {
  if (/^\s*[[{]/.test(body)) return 'application/json';
  if (/^\s*</.test(body)) return 'application/xml';
  return /^[^\s=&]+=\S*$/.test(body) ? 'application/x-www-form-urlencoded' : 'text/plain; charset=utf-8';
}

function firstRequest(
  { url: address, method, headers = {}, body }: RequestConfig,
  { home }: Visit,
  context: ProbeContext,
): HttpRequest {
  const url = address === home.href ? home : new URL(address);
  const login = loginOf(url);
  const all: Record<string, string> = { ...DEFAULT_HEADERS };
  if (login) context.trace.secrets.push((all.authorization = basicAuthorization(login)));
  if (body) all['content-type'] = guessContentType(body);
  for (const [name, value] of Object.entries(headers)) all[name.toLowerCase()] = value;
  return { url, method, headers: all, body: body || undefined };
}

function headersFor(request: HttpRequest, first: URL, visit: Visit): Record<string, string> {
  const headers = isSameOrigin(first, request.url)
    ? { ...request.headers }
    : Object.fromEntries(Object.entries(request.headers).filter(([name]) => CROSS_ORIGIN_HEADERS.test(name)));
  if (visit.authorization && isSameOrigin(visit.home, request.url))
    headers.authorization ??= visit.authorization;
  const cookies = visit.jar?.getCookieStringSync(siteOf({ url: request.url, headers }).href);
  if (cookies) headers.cookie = headers.cookie ? `${headers.cookie}; ${cookies}` : cookies;
  return headers;
}

function keepCookies({ headers }: HttpReply, url: URL, visit: Visit, context: ProbeContext): void {
  for (const text of [headers['set-cookie'] ?? []].flat()) {
    visit.cookiesSeen = (visit.cookiesSeen ?? 0) + 1;
    if (visit.cookiesSeen > MAX_COOKIES || text.length > MAX_COOKIE_LENGTH) continue;
    visit.jar ??= new CookieJar(undefined, { looseMode: true });
    const cookie = visit.jar.setCookieSync(asUtf8(text).replace(/\p{Cc}/gu, ''), url.href, {
      ignoreError: true,
    });
    if (cookie && cookie.value.length >= 8) context.trace.secrets.push(cookie.value);
  }
}

/** Without the query, where a sign-in redirect may carry a token. */
function place(url: URL, secrets: string[], home?: URL): string {
  return shorten(excerpt((url.origin === home?.origin ? '' : url.origin) + url.pathname, secrets), 80);
}

interface Hop {
  url: URL;
  address: string;
  cookie?: string;
}

/** Fails if the next hop, after `hops`, should not be made. */
function checkProgress(hops: Hop[], { url, address, cookie }: Hop, secrets: string[]): void {
  // Coming back to an address with a new cookie is progress, not a loop.
  const returns = hops.filter((hop) => hop.address === address && hop.cookie === cookie).length;
  if (returns <= MAX_RETURNS && hops.length <= MAX_REDIRECTS) return;
  const loopStart = hops.findLastIndex((hop) => hop.address === address);
  if (loopStart < 0) {
    throw new Failure(
      'redirect-limit',
      `Still redirected after ${MAX_REDIRECTS} hops, last to ${place(url, secrets)}`,
    );
  }
  const loop = [...hops.slice(loopStart), { url }].map((hop) => place(hop.url, secrets, hops[0]?.url));
  throw new Failure('redirect-loop', `The redirects go in a loop: ${loop.join(' → ')}`);
}

function wantsRedirect({ response, assertions = [] }: RequestConfig): boolean {
  return (
    expectsRedirect(response) ||
    assertions.some(
      ({ source, operator, value }) =>
        source === 'status' && operator === 'equals' && expectsRedirect(String(value)),
    )
  );
}

function redirected(request: HttpRequest, status: number, location: string, secrets: string[]): HttpRequest {
  const url = URL.canParse(location, request.url.href) ? new URL(location, request.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Failure(
      'redirect-invalid',
      `Redirected to ${quoteSafely(location.split('?')[0] ?? '', secrets)}, which is not an HTTP address`,
    );
  }
  const becomesGet = status === 303 ? request.method !== 'HEAD' : status <= 302 && request.method === 'POST';
  if (!becomesGet) return { ...request, url };
  const headers = Object.entries(request.headers).filter(([name]) => !name.startsWith('content-'));
  return { url, method: 'GET', headers: Object.fromEntries(headers) };
}

export async function follow(
  config: RequestConfig,
  visit: Visit,
  context: ProbeContext,
): Promise<FinalReply> {
  const follows = config.followRedirects ?? !wantsRedirect(config);
  const { prefix = '', secrets } = context.trace;
  const hops: Hop[] = [];
  let request = firstRequest(config, visit, context);
  const first = request.url;
  let malformed = false;

  for (;;) {
    const { url, method, body } = request;
    const headers = headersFor(request, first, visit);
    const hop = {
      url,
      address: `${method} ${url.origin} ${url.pathname} ${url.search}`,
      cookie: headers.cookie,
    };
    checkProgress(hops, hop, secrets);
    hops.push(hop);

    const atHome = isSameOrigin(visit.home, url);
    const client = atHome
      ? visit.client
      : { ...visit.client, clientCertificate: undefined, clientKey: undefined };
    if (hops.length > 1) context.trace.prefix = `${prefix}Redirected to ${place(url, secrets)}: `;
    const reply = await exchange({ url, method, headers, body }, client, context);
    context.trace.prefix = prefix;
    if (reply.headers['set-cookie']) keepCookies(reply, siteOf({ url, headers }), visit, context);
    malformed ||= reply.malformed === true;

    const [location] = follows && REDIRECTS.includes(reply.status) ? [reply.headers.location].flat() : [];
    if (!location) return { status: reply.status, headers: reply.headers, body: reply.body, url, malformed };
    reply.body.close();
    request = redirected(request, reply.status, asUtf8(location), secrets);
  }
}
