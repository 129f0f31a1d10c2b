import { generateKeyPairSync } from 'node:crypto';
import { isIP } from 'node:net';
import forge from 'node-forge';

const DAY = 86_400_000;
let serial = 1;

function newKey() {
  return generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
    type: 'pkcs1',
    format: 'pem',
  });
}

let sharedKey;

/**
 * Makes `{ cert, key, name }` in PEM, self-signed unless `issuer` (another result) is given.
 * `days` is the time left, and may be negative. Leaves share one key, which keeps tests quick.
 */
export function certificate({
  name = 'localhost',
  names = ['localhost', '127.0.0.1'],
  days = 90,
  startsInDays = -400,
  issuer,
  authority = false,
  key = authority ? newKey() : (sharedKey ??= newKey()),
} = {}) {
  const privateKey = forge.pki.privateKeyFromPem(key);
  const made = forge.pki.createCertificate();
  made.publicKey = forge.pki.setRsaPublicKey(privateKey.n, privateKey.e);
  made.serialNumber = `01${(serial++).toString(16).padStart(6, '0')}`;
  made.validity.notBefore = new Date(Date.now() + startsInDays * DAY);
  made.validity.notAfter = new Date(Date.now() + days * DAY);
  made.setSubject([{ name: 'commonName', value: name }]);
  made.setIssuer([{ name: 'commonName', value: issuer?.name ?? name }]);
  const altNames = names.map((each) => (isIP(each) ? { type: 7, ip: each } : { type: 2, value: each }));
  made.setExtensions([
    authority ? { name: 'basicConstraints', cA: true } : { name: 'subjectAltName', altNames },
  ]);
  made.sign(issuer ? forge.pki.privateKeyFromPem(issuer.key) : privateKey, forge.md.sha256.create());
  return { cert: forge.pki.certificateToPem(made), key, name };
}

let root;

/** One authority for all tests. Pass its `cert` as a monitor's `ca`. */
export function testAuthority() {
  return (root ??= certificate({ name: 'Test Root', authority: true, days: 3650 }));
}
