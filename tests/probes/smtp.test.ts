import assert from 'node:assert/strict';
import net from 'node:net';
import { SMTPServer } from 'smtp-server';
import { certificate, testAuthority } from '../support/certificates';
import { assertDown, assertUp, assertVerdict, check, refusalOf } from '../support/check';
import { cleanUpAfterEach, listen } from '../support/servers';
import { flood } from '../support/sockets';
import { until } from '../support/wait';

const monitor = { type: 'smtp', host: '127.0.0.1' };

async function checkMailServer(options, fields = {}) {
  const { cert, key } = certificate({ issuer: testAuthority(), days: options.days ?? 90 });
  const server = new SMTPServer({ cert, key, disableReverseLookup: true, ...options }).on('error', () => {});
  return check({ ...monitor, port: await listen(server.server), ca: testAuthority().cert, ...fields });
}

async function checkServer(handle, fields = {}, network = {}) {
  return check({ ...monitor, port: await listen(net.createServer(handle)), ...fields }, network);
}

/** Greets with the first reply, and answers each command with the next. */
function script(replies, commands = []) {
  return (socket) => {
    socket.write(replies.shift());
    socket.on('data', (command) => {
      commands.push(String(command));
      if (replies.length > 0) socket.write(replies.shift());
    });
  };
}

describe('an SMTP check', () => {
  cleanUpAfterEach();

  it('is up in plain text, after STARTTLS and over TLS', async () => {
    assertUp(await checkMailServer({}), 'The SMTP server is ready');
    const upgraded = await checkMailServer({}, { security: 'starttls' });
    assertUp(upgraded, 'The SMTP server is ready after STARTTLS');
    assert.equal(upgraded.certificate.issuer, 'Test Root');
    assertUp(
      await checkMailServer({ secure: true }, { security: 'tls' }),
      'The SMTP server is ready over TLS',
    );
  });

  it('reads replies of several lines, gives its address, and says QUIT without needing a reply', async () => {
    const commands = [];
    assertUp(await checkServer(script(['220-one\r\n220 two\n', '250-mail\r\n250\r\n'], commands)));
    await until(() => commands.length === 2);
    assert.deepEqual(commands, ['EHLO [127.0.0.1]\r\n', 'QUIT\r\n']);
  });

  it('falls back to HELO, with the chosen name', async () => {
    const commands = [];
    const replies = ['220 old\r\n', '502 What?\r\n', '250 hi\r\n', '221 bye\r\n'];
    assertUp(await checkServer(script(replies, commands), { ehloName: 'me.test' }));
    assert.equal(commands[1], 'HELO me.test\r\n');
  });

  it('is down on a refusing greeting or a refused EHLO', async () => {
    const busy = await checkServer((socket) => socket.end('421 Too busy\r\n'));
    assertDown(busy, 'smtp-greeting', 'The SMTP server greeted with “421 Too busy”, expected 220');
    assert.equal(busy.status, 421);
    assertDown(
      await checkServer(script(['220 hi\r\n', '550 Go away\r\n'])),
      'smtp-ehlo',
      'The SMTP server answered EHLO with “550 Go away”, expected 250',
    );
  });

  it('is down when STARTTLS is missing, refused, or followed by plain text', async () => {
    const fields = { security: 'starttls' };
    const offer = ['220 hi\r\n', '250-hi\r\n250 starttls\r\n'];
    assertDown(await checkMailServer({ hideSTARTTLS: true }, fields), 'starttls-refused', /does not offer/);
    assertDown(
      await checkServer(script([...offer, '454 No key\r\n']), fields),
      'starttls-refused',
      /454 No key/,
    );
    assertDown(await checkServer(script([...offer, '220 Go\r\n250 hi\r\n']), fields), 'wrong-protocol');
  });

  it('judges the certificate', async () => {
    assertDown(await checkMailServer({ days: -3 }, { security: 'starttls' }), 'certificate-expired');
  });

  it('names the step at which a server hangs, hangs up or speaks another protocol', async () => {
    assertDown(await checkServer(() => {}, { timeout: 200 }), 'reply-timeout', /no SMTP greeting within/);
    assertDown(
      await checkServer(script(['220 hi\r\n']), { timeout: 1000 }),
      'reply-timeout',
      /no reply to EHLO/,
    );
    assertDown(await checkServer((socket) => socket.end()), 'connection-closed', /before the SMTP greeting$/);
    assertDown(
      await checkServer(script(['SSH-2.0\r\n'])),
      'wrong-protocol',
      /sent “SSH-2.0” in place of the SMTP greeting$/,
    );
  });

  it('stops reading an endless line or an endless reply', async () => {
    for (const text of ['2', '220-more\r\n'])
      assertDown(await checkServer((socket) => flood(socket, text)), 'reply-too-large');
  });

  it('does not connect to a denied address', async () => {
    const result = await checkServer(() => assert.fail('Connected'), {}, { deny: ['127.0.0.1'] });
    assertVerdict(result, 'unknown', 'address-denied');
  });

  it('refuses a name that would add a command', () => {
    assert.ok(refusalOf({ ...monitor, ehloName: 'me\r\nRSET' }).ehloName);
  });
});
