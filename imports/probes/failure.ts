import type { Verdict } from '../core/check';
import { messageOf } from '../core/errors';
import { quote } from '../core/text';

/** A check that could not be completed, with the verdict that follows from it. */
export class Failure extends Error {
  readonly verdict: Verdict;

  /** `unknown` is for what says nothing about the target: a fault of our own, or an address we may not try. */
  constructor(code: string, reason: string, state: 'down' | 'unknown' = 'down') {
    super(reason);
    this.verdict = { state, code, reason };
  }
}

const OWN_FAULTS: Record<string, string> = {
  EMFILE: 'Perseid has run out of file descriptors',
  ENFILE: "Perseid's machine has run out of file descriptors",
  ENOMEM: "Perseid's machine has run out of memory",
  ENOBUFS: "Perseid's machine has run out of network buffers",
  EADDRINUSE: "Perseid's machine has run out of local ports",
  EADDRNOTAVAIL: "Perseid's machine has no free local address or port to connect from",
  EAGAIN: "Perseid's machine has run out of processes or ports",
  EAFNOSUPPORT: "Perseid's machine does not support this IP version",
};

const TLS_FAULTS: [RegExp, string, string][] = [
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|UNKNOWN_PROTOCOL/, 'tls-not-spoken', 'does not speak TLS'],
  [/CERTIFICATE_REQUIRED/, 'tls-client-certificate', 'demands a client certificate'],
  [
    /ALERT_(BAD_CERT|UNKNOWN_CA|CERTIFICATE|UNSUPPORTED_CERT)/,
    'tls-client-certificate',
    'refused the client certificate',
  ],
  [
    /PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL/,
    'tls-handshake',
    'offers no TLS version that is still safe (1.2 or later)',
  ],
  [/KEY_TOO_SMALL|WRONG_SIGNATURE_TYPE/, 'tls-handshake', 'uses a key or a signature that is too weak'],
  [/UNRECOGNIZED_NAME/, 'tls-handshake', 'has no certificate for this host name'],
  [/NO_APPLICATION_PROTOCOL/, 'http-version', 'does not speak the version of HTTP that was asked for'],
  [
    /HANDSHAKE_FAILURE/,
    'tls-handshake',
    'refused the TLS handshake: no shared cipher, or it demands a client certificate',
  ],
  [/ERR_SSL_|^EPROTO/, 'tls-handshake', 'broke the TLS protocol'],
];

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code ?? '');
}

/** Puts an error from a socket into words. `peer` is who was at the other end, such as "db.example:5432". */
export function explain(error: unknown, peer: string): Failure {
  if (error instanceof Failure) return error;
  const code = codeOf(error);
  const ownFault = OWN_FAULTS[code];
  if (ownFault) return new Failure('own-fault', `${ownFault}, so the check could not run`, 'unknown');
  switch (code) {
    case 'ECONNREFUSED':
      return new Failure('connection-refused', `${peer} refused the connection`);
    case 'EHOSTUNREACH':
    case 'EHOSTDOWN':
    case 'ENETUNREACH':
    case 'ENETDOWN':
      return new Failure('unreachable', `There is no route to ${peer}`);
    case 'EINVAL':
      return new Failure('unreachable', `${peer} is not an address that can be connected to`);
    case 'EACCES':
    case 'EPERM':
      return new Failure('own-fault', `Perseid's machine forbids connections to ${peer}`, 'unknown');
    case 'ETIMEDOUT':
      return new Failure('connect-timeout', `${peer} did not answer before the system gave up`);
    case 'ECONNRESET':
    case 'ECONNABORTED':
    case 'ENETRESET':
    case 'ENOTCONN':
    case 'EPIPE':
      return new Failure('connection-reset', `${peer} reset the connection`);
  }
  const signature = `${code} ${messageOf(error)}`.toUpperCase().replaceAll(' ', '_');
  const tlsFault = /^(ERR_SSL|EPROTO)/.test(code) && TLS_FAULTS.find(([pattern]) => pattern.test(signature));
  if (tlsFault) return new Failure(tlsFault[1], `${peer} ${tlsFault[2]}`);
  return new Failure(
    'own-fault',
    `Perseid could not complete the check: ${quote(messageOf(error))}`,
    'unknown',
  );
}
