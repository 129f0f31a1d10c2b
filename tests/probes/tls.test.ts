import assert from 'node:assert/strict';
import net from 'node:net';
import tls from 'node:tls';
import { certificate, testAuthority } from '../support/certificates';
import { assertDown, assertUp, assertVerdict, check } from '../support/check';
import { cleanUpAfterEach, listen } from '../support/servers';
import { flood } from '../support/sockets';

function issued(options = {}) {
  const { cert, key } = certificate({ issuer: testAuthority(), ...options });
  return { cert, key };
}

async function checkServer(server, fields = {}, network = {}) {
  const port = await listen(server);
  return check({ type: 'tls', host: '127.0.0.1', port, ca: testAuthority().cert, ...fields }, network);
}

/** Greets, answers each request that `replies` knows, and starts TLS after the last. */
function upgradingServer(greeting, replies, keys = issued()) {
  return net.createServer((socket) => {
    socket.write(greeting);
    socket.on('data', function answer(bytes) {
      const request = bytes.toString('latin1');
      socket.write(replies[request] ?? 'What?\r\n');
      if (request !== Object.keys(replies).at(-1)) return;
      socket.off('data', answer);
      const secured = new tls.TLSSocket(socket, { isServer: true, ...keys });
      secured.on('error', () => {}).on('data', () => secured.end());
    });
  });
}

const PROTOCOLS = {
  smtp: {
    greeting: '220 hi\r\n',
    before: { 'EHLO [127.0.0.1]\r\n': '250-hi\r\n250 STARTTLS\r\n' },
    request: 'STARTTLS\r\n',
    yes: '220 Go\r\n',
    no: '454 No\r\n',
  },
  imap: {
    greeting: '* OK hi\r\n',
    request: 'a STARTTLS\r\n',
    yes: '* OK Soon\r\na OK Go\r\n',
    no: 'a BAD No\r\n',
  },
  pop3: { greeting: '+OK hi\r\n', request: 'STLS\r\n', yes: '+OK Go\r\n', no: '-ERR No\r\n' },
  ftp: {
    greeting: '120 Soon\r\n220-Welcome\r\n to all\r\n220 hi\r\n',
    request: 'AUTH TLS\r\n',
    yes: '234 Go\r\n',
    no: '502 No\r\n',
  },
  postgres: { greeting: '', request: '\0\0\0\x08\x04\xd2\x16\x2f', yes: 'S', no: 'N' },
};

describe('a TLS check', () => {
  cleanUpAfterEach();

  it('is up on a good certificate, and keeps it', async () => {
    const result = await checkServer(tls.createServer(issued({ days: 20.5 })));
    assertUp(result, 'Speaks TLS 1.3, with a valid certificate that expires in 20 days');
    assert.deepEqual(result.certificate.names, ['localhost', '127.0.0.1']);
  });

  it('gives each bad certificate its own reason', async () => {
    const faults = {
      'certificate-expired': { days: -3 },
      'certificate-self-signed': { issuer: undefined },
      'certificate-name': { names: ['other.test'] },
    };
    for (const [code, options] of Object.entries(faults))
      assertDown(await checkServer(tls.createServer(issued(options))), code);
  });

  it('says so when the certificate was not verified', async () => {
    const result = await checkServer(tls.createServer(issued({ days: -3.5 })), { verifyCertificate: false });
    assertUp(result, /an unverified certificate that expired 3 days ago$/);
  });

  it('asks for the server name, and judges by it', async () => {
    const site = tls.createSecureContext(issued({ names: ['shop.test'] }));
    const server = tls.createServer({ ...issued(), SNICallback: (_name, done) => done(null, site) });
    assertUp(await checkServer(server, { serverName: 'shop.test' }));
  });

  it('is down on a port that is silent or speaks no TLS', async () => {
    assertDown(await checkServer(net.createServer(), { timeout: 200 }), 'tls-timeout');
    assertDown(
      await checkServer(net.createServer((socket) => socket.write('220 hello\r\n'))),
      'tls-not-spoken',
    );
  });

  for (const [starttls, { greeting, before, request, yes, no }] of Object.entries(PROTOCOLS)) {
    it(`negotiates TLS in ${starttls}, and explains a refusal or another protocol`, async () => {
      const answering = (reply, keys?) => upgradingServer(greeting, { ...before, [request]: reply }, keys);
      assertUp(await checkServer(answering(yes), { starttls }));
      assertDown(
        await checkServer(answering(yes, issued({ days: -1 })), { starttls }),
        'certificate-expired',
      );
      assertDown(await checkServer(answering(no), { starttls }), 'starttls-refused');
      const ssh = net.createServer((socket) => socket.write('SSH-2.0\r\n'));
      assertDown(await checkServer(ssh, { starttls }), 'wrong-protocol', /“SSH-2.0”/);
    });
  }

  it('is down on a greeting that turns clients away', async () => {
    for (const [starttls, greeting] of Object.entries({
      imap: '* BYE Full',
      pop3: '-ERR Full',
      ftp: '421 Full',
    })) {
      const server = net.createServer((socket) => socket.end(`${greeting}\r\n`));
      assertDown(await checkServer(server, { starttls }), 'starttls-greeting', /Full”, expected/);
    }
  });

  it('ends a negotiation that hangs or never stops', async () => {
    assertDown(
      await checkServer(net.createServer(), { starttls: 'pop3', timeout: 200 }),
      'reply-timeout',
      /POP3/,
    );
    const endless = net.createServer((socket) => flood(socket, '* OK more\r\n'));
    assertDown(await checkServer(endless, { starttls: 'imap' }), 'reply-too-large');
  });

  it('does not connect to a denied address', async () => {
    const server = net.createServer(() => assert.fail('Connected'));
    assertVerdict(await checkServer(server, {}, { deny: ['127.0.0.1'] }), 'unknown', 'address-denied');
  });
});
