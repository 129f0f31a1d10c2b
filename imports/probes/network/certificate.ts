import type { DetailedPeerCertificate } from 'node:tls';
import { roughly } from '../../core/alerting/expiry';
import type { Certificate } from '../../core/check';
import type { ChainLink } from '../../core/evidence';
import { oneLine, shorten } from '../../core/text';
import { Failure } from '../failure';

const MAX_NAMES = 20;

export function nameOf(party: { CN?: unknown; O?: unknown } | undefined): string {
  return shorten(oneLine(String(party?.CN ?? party?.O ?? 'an unnamed party')), 100);
}

export function chainOf(leaf: DetailedPeerCertificate): DetailedPeerCertificate[] {
  const chain = [leaf];
  for (let next = leaf.issuerCertificate; next && !chain.includes(next); next = next.issuerCertificate)
    chain.push(next);
  return chain;
}

export function summarize(leaf: DetailedPeerCertificate, host: string): Certificate {
  const names = [...(leaf.subjectaltname ?? '').matchAll(/(?:DNS|IP Address):([^,]+)/g)];
  return {
    subject: nameOf(leaf.subject),
    issuer: nameOf(leaf.issuer),
    names: names.slice(0, MAX_NAMES).map(([, name = '']) => shorten(name, 253)),
    starts: new Date(Date.parse(leaf.valid_from) || 0),
    expires: new Date(leaf.valid_to),
    host,
  };
}

export function describeChain(leaf: DetailedPeerCertificate): ChainLink[] {
  return chainOf(leaf).map(({ subject, issuer, valid_to: validTo, fingerprint256 = '' }) => ({
    subject: nameOf(subject),
    issuer: nameOf(issuer),
    expires: new Date(Date.parse(validTo) || 0),
    fingerprint: fingerprint256.replaceAll(':', '').toLowerCase(),
  }));
}

/** Puts OpenSSL's reason for distrusting a certificate into words. */
export function explainDistrust(
  code: string,
  leaf: DetailedPeerCertificate,
  host: string,
  now: number,
): Failure {
  const { issuer, names, subject } = summarize(leaf, host);
  const chain = chainOf(leaf);
  const which = (faulty: DetailedPeerCertificate): string =>
    faulty === leaf ? 'The certificate' : `The certificate of ${nameOf(faulty.subject)}, in the chain,`;
  switch (code) {
    case 'CERT_HAS_EXPIRED': {
      const faulty = chain.find((each) => Date.parse(each.valid_to) <= now) ?? leaf;
      return new Failure(
        'certificate-expired',
        `${which(faulty)} expired ${roughly(now - Date.parse(faulty.valid_to))} ago`,
      );
    }
    case 'CERT_NOT_YET_VALID': {
      const faulty = chain.find((each) => Date.parse(each.valid_from) > now) ?? leaf;
      const wait = roughly(Date.parse(faulty.valid_from) - now);
      return new Failure('certificate-not-yet-valid', `${which(faulty)} only becomes valid in ${wait}`);
    }
    case 'DEPTH_ZERO_SELF_SIGNED_CERT':
      return new Failure('certificate-self-signed', 'The certificate is self-signed');
    case 'ERR_TLS_CERT_ALTNAME_INVALID':
      return new Failure(
        'certificate-name',
        `The certificate is for ${shorten(names.join(', ') || subject, 120)}, not for ${host}`,
      );
    case 'UNABLE_TO_VERIFY_LEAF_SIGNATURE':
    case 'SELF_SIGNED_CERT_IN_CHAIN':
    case 'UNABLE_TO_GET_ISSUER_CERT':
    case 'UNABLE_TO_GET_ISSUER_CERT_LOCALLY':
      if (chain.length === 1) {
        return new Failure(
          'certificate-chain',
          `The certificate chain is incomplete: the server did not send the certificate of ${issuer}, which is not a trusted root`,
        );
      }
      return new Failure(
        'certificate-untrusted',
        `The certificate chain ends at ${nameOf(chain.at(-1)?.issuer)}, which is not trusted`,
      );
    case 'INVALID_PURPOSE':
      return new Failure(
        'certificate-invalid',
        'The certificate, or one in its chain, was not issued for this use',
      );
    case 'CERT_SIGNATURE_FAILURE':
      return new Failure('certificate-invalid', `The certificate's signature is not that of ${issuer}`);
    case 'INVALID_CA':
    case 'PATH_LENGTH_EXCEEDED':
      return new Failure(
        'certificate-invalid',
        'The certificate chain has an issuer that may not issue certificates',
      );
    default:
      return new Failure(
        'certificate-invalid',
        'The certificate cannot be trusted: it is malformed, too weak, or beyond what its issuer may sign',
      );
  }
}
