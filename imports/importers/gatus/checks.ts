// What an endpoint connects to, and what its conditions ask of that.
import { MINUTE, SECOND } from '../../core/duration';
import { quote } from '../../core/text';
import { schemeOf, splitAddress } from '../address';
import type { Entry } from '../entry';
import { headersOf } from '../headers';
import { refuse, type Note, type Settings } from '../plan';
import { assertionOf, statusesOf } from './assertions';
import { boundOf, choicesOf, containedText, parseCondition, type Condition } from './conditions';
import { durationOf } from './values';

const MAX_CONDITIONS = 50;
const IP_VERSIONS = new Map([
  ['ip4', 'ipv4'],
  ['ip6', 'ipv6'],
]);
/** Patterns that every record of the type meets. */
const ANY_RECORD = new Map([
  ['A', 'pat(*.*.*.*)'],
  ['AAAA', 'pat(*:*)'],
]);

function httpOf(endpoint: Entry, client: Entry, note: Note): Settings {
  const [body, isGraphql, oauth] = [endpoint.text('body'), endpoint.flag('graphql'), client.child('oauth2')];
  return {
    type: 'http',
    url: endpoint.text('url'),
    method: endpoint.text('method'),
    headers: headersOf(endpoint.value('headers'), note, {
      'Content-Type': isGraphql ? 'application/json' : undefined,
    }),
    body: isGraphql ? JSON.stringify({ query: body ?? '' }) : body,
    followRedirects: !client.flag('ignore-redirect'),
    proxy: client.text('proxy-url'),
    oauth2: client.has('oauth2')
      ? {
          tokenUrl: oauth.text('token-url'),
          clientId: oauth.text('client-id'),
          clientSecret: oauth.text('client-secret'),
          scope: oauth.texts('scopes').join(' ') || undefined,
        }
      : undefined,
  };
}

function connectionOf(endpoint: Entry, note: Note): Settings {
  const url = endpoint.text('url') ?? refuse('It has no url');
  const [client, dns, body] = [endpoint.child('client'), endpoint.child('dns'), endpoint.text('body')];
  if (endpoint.has('dns')) {
    const { host: resolver, port } = splitAddress(url);
    return { type: 'dns', resolver, port, host: dns.text('query-name'), recordType: dns.text('query-type') };
  }
  const ipVersion = IP_VERSIONS.get(client.text('network') ?? '');
  const secure = { ipVersion, verifyCertificate: !client.flag('insecure') };
  const scheme = schemeOf(url) ?? refuse('Its url has no scheme, such as https://');
  if (scheme === 'http' || scheme === 'https') return { ...httpOf(endpoint, client, note), ...secure };
  if (scheme === 'ws' || scheme === 'wss')
    return {
      type: 'websocket',
      url,
      send: body,
      headers: headersOf(endpoint.value('headers'), note),
      ...secure,
    };
  if (scheme === 'icmp') return { type: 'ping', host: splitAddress(url).host, count: 1, ipVersion };
  if (scheme === 'tcp')
    return { type: 'tcp', ...splitAddress(url), send: body?.replaceAll('\\', '\\\\'), ipVersion };
  if (scheme !== 'tls' && scheme !== 'starttls') refuse(`Perseid has no monitor for ${scheme}://`);
  if (body) note('Its body is not sent');
  return { type: 'tls', ...splitAddress(url), starttls: scheme === 'tls' ? 'none' : 'smtp', ...secure };
}

function wantsConnection({ placeholder, operator, value }: Condition): boolean | undefined {
  if (placeholder !== 'CONNECTED' || !['==', '!='].includes(operator) || !['true', 'false'].includes(value))
    return undefined;
  return (operator === '==') === (value === 'true');
}

function limitTime({ operator, value }: Condition, check: Settings, note: Note): boolean {
  const bound = boundOf(value) ?? 0;
  if (!operator.startsWith('<') || bound < 10) return false;
  if (check.type !== 'ping') check.timeout = Math.min(bound, Number(check.timeout));
  else {
    check.slow = bound;
    note(`A round trip of more than ${bound} ms makes it degraded, not down`);
  }
  return true;
}

function expectReply({ operator, value }: Condition, check: Settings): boolean {
  if (operator !== '==' || check.expect) return false;
  if (check.type === 'dns') {
    const recordType = String(check.recordType).toUpperCase();
    if (value === ANY_RECORD.get(recordType)) return true;
    const expect = recordType === 'SRV' ? undefined : choicesOf(value);
    return Boolean(
      expect && Object.assign(check, { expect, match: expect.length > 1 ? 'among' : 'includes' }),
    );
  }
  const text = containedText(value);
  if (!text || (check.type !== 'tcp' && check.type !== 'websocket')) return false;
  check.expect = text;
  return true;
}

/** Puts `condition` into `check`, and says whether that could be done. */
function carry(condition: Condition, check: Settings, note: Note): boolean {
  const { placeholder, operator, value, wrapper, path } = condition;
  if (wantsConnection(condition)) return true;
  if (placeholder === 'CERTIFICATE_EXPIRATION' && operator.startsWith('>')) {
    // A certificate that is not verified never makes the monitor down.
    if (!check.verifyCertificate) return false;
    note(
      `[CERTIFICATE_EXPIRATION] ${operator} ${value} becomes warnings 30, 14, 7 and 1 days ahead, or later for a short-lived certificate. It is down only once the certificate has expired.`,
    );
    return true;
  }
  if (check.type === 'http') {
    const assertion = assertionOf(condition, note);
    if (assertion) check.assertions = [...((check.assertions as unknown[] | undefined) ?? []), assertion];
    return assertion !== undefined;
  }
  if (wrapper || path) return false;
  if (placeholder === 'DNS_RCODE') return check.type === 'dns' && operator === '==' && value === 'NOERROR';
  if (placeholder === 'RESPONSE_TIME') return limitTime(condition, check, note);
  return placeholder === 'BODY' && expectReply(condition, check);
}

export function checkOf(endpoint: Entry, note: Note): Settings {
  const timeout = Math.min(durationOf(endpoint.child('client'), 'timeout') ?? 10 * SECOND, 10 * MINUTE);
  const check: Settings = { ...connectionOf(endpoint, note), timeout };
  const texts = endpoint.texts('conditions');
  if (texts.length > MAX_CONDITIONS) refuse(`It has more than ${MAX_CONDITIONS} conditions`);
  const statuses: Condition[] = [];
  const lost = texts.filter((text) => {
    const condition = parseCondition(text);
    if (!condition) return true;
    if (check.type === 'http' && condition.placeholder === 'STATUS' && !condition.wrapper)
      statuses.push(condition);
    else if (wantsConnection(condition) === false && texts.length === 1) check.invert = true;
    else return !carry(condition, check, note);
    return false;
  });
  const list = lost.map((text) => quote(text, 200)).join(', ');
  if (lost.length > 0 && lost.length === texts.length)
    refuse(`Perseid cannot check ${list}, and it has no other condition`);
  if (lost.length > 0) note(`Perseid cannot check ${list}. Its other conditions are checked.`);
  return check.type === 'http' ? { ...check, response: statusesOf(statuses) } : check;
}
