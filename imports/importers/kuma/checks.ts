// Each type of Kuma's as one of Perseid's. Fields that a type does not use hold the form's defaults, and are not read.
import { DAY, MINUTE, SECOND } from '../../core/duration';
import { quote } from '../../core/text';
import type { Entry } from '../entry';
import { refuse, type Note, type Settings } from '../plan';
import { dnsOf } from './dns';
import { httpOf, jsonAssertion, keywordOf, websocketOf } from './http';

const STARTTLS_PORTS: Record<number, string> = {
  21: 'ftp',
  25: 'smtp',
  110: 'pop3',
  143: 'imap',
  587: 'smtp',
};

type Reader = (monitor: Entry, note: Note, proxies: Entry[]) => Settings;

export function intervalOf(monitor: Entry): number {
  return (monitor.number('interval') || 60) * SECOND;
}

function retryIntervalOf(monitor: Entry): number {
  return (monitor.number('retryInterval') ?? 0) * SECOND || intervalOf(monitor);
}

function timingOf(monitor: Entry): Settings {
  const interval = intervalOf(monitor);
  const timeout = (monitor.number('timeout') ?? 0) * SECOND || interval * 0.8;
  return {
    interval,
    timeout: Math.min(timeout, 10 * MINUTE),
    retries: Math.min(monitor.number('maxretries') ?? 0, 100),
    retryInterval: Math.min(retryIntervalOf(monitor), DAY),
    invert: monitor.flag('upsideDown'),
  };
}

function portOf(monitor: Entry, note: Note): Settings {
  const address = { host: monitor.text('hostname'), port: monitor.number('port') };
  const alert = monitor.text('expectedTlsAlert') ?? 'none';
  if (alert !== 'none') refuse(`It expects the TLS alert ${quote(alert)}, which Perseid cannot check for`);
  const security = monitor.flag('expiryNotification') ? monitor.text('smtpSecurity') : undefined;
  if (security === 'secure') return { type: 'tls', ...address };
  if (security !== 'starttls') return { type: 'tcp', ...address };
  const starttls = STARTTLS_PORTS[address.port ?? 0];
  if (starttls) return { type: 'tls', ...address, starttls };
  note(
    'Its certificate is not checked, since the port does not tell the STARTTLS protocol. Make it a TLS monitor.',
  );
  return { type: 'tcp', ...address };
}

function pingOf(monitor: Entry, note: Note): Settings {
  const size = monitor.number('packetSize') ?? 56;
  if (size !== 56) note(`Packets have the usual size, not ${size} bytes`);
  return {
    type: 'ping',
    host: monitor.text('hostname'),
    count: Math.min(monitor.number('pingCount') || 1, 20),
  };
}

function smtpOf(monitor: Entry, note: Note): Settings {
  const given = monitor.text('smtpSecurity');
  if (!given) note('STARTTLS is not tried where the server offers it. Set the security to require it.');
  const security = given === 'secure' ? 'tls' : given === 'starttls' ? 'starttls' : 'none';
  return { type: 'smtp', host: monitor.text('hostname'), port: monitor.number('port') ?? 25, security };
}

/** Kuma waits one second longer than the interval, and then through its retries. */
function heartbeatOf(monitor: Entry): Settings {
  if (monitor.flag('upsideDown'))
    refuse('It is an upside-down push monitor, and a heartbeat cannot be inverted');
  const grace = SECOND + (monitor.number('maxretries') ?? 0) * retryIntervalOf(monitor);
  return {
    type: 'heartbeat',
    period: intervalOf(monitor),
    grace: Math.min(grace, 30 * DAY),
    token: monitor.text('pushToken'),
  };
}

const READERS = new Map<string, Reader>([
  ['http', httpOf],
  ['keyword', (monitor, ...rest) => ({ ...httpOf(monitor, ...rest), ...keywordOf(monitor) })],
  [
    'json-query',
    (monitor, ...rest) => ({ ...httpOf(monitor, ...rest), assertions: [jsonAssertion(monitor)] }),
  ],
  ['websocket-upgrade', websocketOf],
  ['port', portOf],
  ['ping', pingOf],
  ['dns', dnsOf],
  ['smtp', smtpOf],
]);

function noteDomainExpiry(monitor: Entry, { host, url }: Settings, note: Note): void {
  const name = typeof url === 'string' && URL.canParse(url) ? new URL(url).hostname : String(host);
  if (monitor.flag('domainExpiryNotification') && /\.(?!local(host)?$)[a-z][\w-]+$/i.test(name))
    note("Perseid does not warn before the domain's registration expires");
}

export function checkOf(monitor: Entry, proxies: Entry[], note: Note): Settings {
  const type = monitor.text('type')?.trim().toLowerCase() ?? refuse('It has no type');
  if (type === 'push') return heartbeatOf(monitor);
  const read = READERS.get(type) ?? refuse(`Perseid has no monitor of the type ${quote(type)}`);
  const check = read(monitor, note, proxies);
  if (type !== 'dns' && monitor.list('conditions').length > 0) note('Its conditions are not checked');
  noteDomainExpiry(monitor, check, note);
  return { ...timingOf(monitor), ...check };
}
