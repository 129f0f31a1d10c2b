// Which SMTP server a channel uses: its own, or the one in MAIL_URL.
import type { Endpoint } from '../../probes/network/connect';
import { endpointOf, loginOf, type Login } from '../../probes/network/urls';
import type { EmailConfig } from './schema';

/** `offered` uses STARTTLS if the server has it. */
type Security = 'tls' | 'starttls' | 'offered' | 'none';

export interface MailServer extends Endpoint {
  security: Security;
  login?: Login;
  verifyCertificate: boolean;
  ca?: string;
  /** What to greet it with, in place of ROOT_URL's host. */
  name?: string;
}

const TLS_PORT = 465;
const SUBMISSION_PORT = 587;

function defaultPort(security: Security): number {
  return security === 'tls' ? TLS_PORT : SUBMISSION_PORT;
}

function ownSecurity({ security, port, password }: EmailConfig): Security {
  if (security !== 'auto') return security;
  if (port === TLS_PORT) return 'tls';
  return password ? 'starttls' : 'offered';
}

function ownServer(host: string, config: EmailConfig): MailServer {
  const { port, username, password, verifyCertificate, ca } = config;
  const security = ownSecurity(config);
  const login = username && password ? { username, password } : undefined;
  return { host, port: port ?? defaultPort(security), security, login, verifyCertificate, ca };
}

/** The options in the query are nodemailer's, as Meteor users know them. */
function securityOf({ protocol, port, searchParams }: URL): Security {
  const isSet = (option: string): boolean => searchParams.get(option) === 'true';
  if (protocol === 'smtps:' || Number(port) === TLS_PORT || isSet('secure')) return 'tls';
  if (isSet('requireTLS')) return 'starttls';
  return isSet('ignoreTLS') ? 'none' : 'offered';
}

function sharedServer(url: URL): MailServer {
  const security = securityOf(url);
  return {
    host: endpointOf(url).host,
    port: Number(url.port) || defaultPort(security),
    security,
    login: loginOf(url),
    name: url.searchParams.get('name') || undefined,
    // A channel may relax the check for its own server only: the password in MAIL_URL is not its to expose.
    verifyCertificate: url.searchParams.get('tls.rejectUnauthorized') !== 'false',
  };
}

/** Nothing if the channel has no server and MAIL_URL names none. */
export function serverOf(config: EmailConfig, mailUrl = ''): MailServer | undefined {
  if (config.host) return ownServer(config.host, config);
  return /^smtps?:\/\/[^/?#]/i.test(mailUrl) && URL.canParse(mailUrl)
    ? sharedServer(new URL(mailUrl))
    : undefined;
}
