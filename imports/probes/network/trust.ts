// Which of the certificates above a server's own were verified. Node gives the chain as it was sent, whereas OpenSSL
// stops at the first authority that it trusts, and takes its own copy of that one. So a cross-signed root is not used.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { rootCertificates, type DetailedPeerCertificate } from 'node:tls';
import { getOrAdd } from '../../core/collections';
import type { Certificate } from '../../core/check';
import { chainOf, nameOf } from './certificate';

const MAX_CACHED_CHAINS = 1000;
const PEM = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

type Authority = Required<Pick<Certificate, 'authority' | 'starts' | 'expires'>>;

let usualRoots: X509Certificate[] | undefined;

function readAll(text: string): X509Certificate[] {
  return (text.match(PEM) ?? []).flatMap((pem) => {
    try {
      return [new X509Certificate(pem)];
    } catch {
      return [];
    }
  });
}

/** Node ignores the file if it cannot read it. */
function extraRoots(): string {
  try {
    return process.env.NODE_EXTRA_CA_CERTS ? readFileSync(process.env.NODE_EXTRA_CA_CERTS, 'utf8') : '';
  } catch {
    return '';
  }
}

/** Without a monitor's own `ca`, only a root ends a chain. */
function anchorsOf(ca: string | undefined): X509Certificate[] {
  if (ca !== undefined) return readAll(ca);
  usualRoots ??= readAll([...rootCertificates, extraRoots()].join('\n')).filter(
    ({ subject, issuer }) => subject === issuer,
  );
  return usualRoots;
}

/** Of several copies, OpenSSL takes one that is in date, so the last to expire counts. */
function trustedCopyOf(link: X509Certificate, anchors: X509Certificate[]): X509Certificate | undefined {
  return anchors
    .filter((anchor) => anchor.subject === link.subject && anchor.publicKey.equals(link.publicKey))
    .sort((first, second) => Date.parse(second.validTo) - Date.parse(first.validTo))[0];
}

function upToAnchor(sent: DetailedPeerCertificate[], anchors: X509Certificate[]): Authority[] {
  const authorities: Authority[] = [];
  for (const { raw, subject } of sent) {
    const link = new X509Certificate(raw);
    const anchor = trustedCopyOf(link, anchors);
    const { validFrom, validTo } = anchor ?? link;
    authorities.push({ authority: nameOf(subject), starts: new Date(validFrom), expires: new Date(validTo) });
    if (anchor) break;
  }
  return authorities;
}

/** What one `ca`, or the usual roots, make of chains. Few differ, so each is worked out once and not for every check. */
export class Trust {
  private readonly chains = new Map<string, Authority[]>();

  constructor(private readonly ca: string | undefined) {}

  /** The authority that expires first, if it does so before `expires`. */
  expiringBefore(expires: Date, leaf: DetailedPeerCertificate, isVerified: boolean): Authority | undefined {
    const now = Date.now();
    let first: Authority | undefined;
    for (const link of this.authoritiesOf(leaf)) {
      // If the chain passed with a link out of date, OpenSSL went by a twin of it, which Node does not show.
      if (isVerified && (link.expires.getTime() < now || link.starts.getTime() > now)) break;
      if (link.expires < (first?.expires ?? expires)) first = link;
    }
    return first;
  }

  private authoritiesOf(leaf: DetailedPeerCertificate): Authority[] {
    const sent = chainOf(leaf).slice(1);
    if (sent.length === 0) return [];
    if (this.chains.size > MAX_CACHED_CHAINS) this.chains.clear();
    const key = sent.map(({ fingerprint256 }) => fingerprint256).join();
    return getOrAdd(this.chains, key, () => upToAnchor(sent, anchorsOf(this.ca)));
  }
}
