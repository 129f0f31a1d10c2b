import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import dnsPacket from 'dns-packet';
import { assertDown, assertUp, assertVerdict, check, refusalOf } from '../support/check';
import { dnsServer, RCODE } from '../support/dns-server';
import { afterTest, cleanUpAfterEach, listen } from '../support/servers';
import { flood } from '../support/sockets';
import { until } from '../support/wait';

const monitor = { type: 'dns', host: 'shop.test' };
const resolver = '127.0.0.1';

async function checkAnswer(answer, fields = {}) {
  const { port } = await dnsServer(() => answer);
  return check({ ...monitor, resolver, port, ...fields });
}

function checkRecords(recordType, values, expect?, fields = {}) {
  return checkAnswer(
    values.map((data) => ({ data })),
    { recordType, expect, ...fields },
  );
}

/** Marks every UDP answer as truncated, and leaves TCP to `handle`. */
async function truncatingServer(handle) {
  const port = await listen(net.createServer(handle));
  const socket = dgram.createSocket('udp4').on('message', (message, from) => {
    const { id, questions } = dnsPacket.decode(message);
    const reply = { type: 'response', id, questions, flags: dnsPacket.TRUNCATED_RESPONSE };
    socket.send(dnsPacket.encode(reply), from.port, from.address);
  });
  await once(socket.bind(port, resolver), 'listening');
  afterTest(() => socket.close());
  return port;
}

const soa = { mname: 'ns.test', rname: 'admin.test', serial: 7, refresh: 1, retry: 2, expire: 3, minimum: 4 };

describe('a DNS check', () => {
  cleanUpAfterEach();

  for (const [recordType, data, expect] of [
    ['a', '127.0.0.9', '127.0.0.9'],
    ['AAAA', '2001:db8::1', '2001:DB8:0:0::0001'],
    ['CAA', { flags: 0, tag: 'issue', value: 'ca.test' }, 'issue ca.test'],
    ['CNAME', 'xn--bcher-kva.test', 'Bücher.test.'],
    ['MX', { preference: 10, exchange: 'Mail.test' }, 'mail.test'],
    ['MX', { preference: 0, exchange: '.' }, '0 .'],
    ['NS', 'ns.test', 'NS.test.'],
    ['PTR', 'host.test', 'host.test'],
    ['SOA', soa, 'ns.test. admin.test. 7 1 2 3 4'],
    ['SOA', soa, 'ns.test'],
    ['SRV', { priority: 1, weight: 2, port: 3, target: 'sip.test' }, '1 2 3 sip.test.'],
    ['TXT', ['grüß ', '"dich"'], 'grüß "dich"'],
    ['TXT', ['one two'], '"one" " two"'],
  ]) {
    it(`matches the ${recordType} record ${expect}`, async () => {
      assertUp(await checkRecords(recordType, [data], expect));
    });
  }

  it('judges several MX or CAA records as a set', async () => {
    const mail = [
      { preference: 20, exchange: 'b.test' },
      { preference: 10, exchange: 'a.test' },
    ];
    const authorities = [
      { tag: 'issue', value: 'b.test' },
      { flags: 128, tag: 'issuewild', value: ';' },
    ];
    for (const order of [(all) => all, (all) => [...all].reverse()]) {
      assertUp(
        await checkRecords('MX', order(mail), ['10 a.test', '20 b.test']),
        'shop.test has 2 MX records: “10 a.test”, “20 b.test”',
      );
      assertUp(await checkRecords('CAA', order(authorities), ['128 issuewild ";"', '0 issue "b.test"']));
    }
    assertDown(
      await checkRecords('MX', mail, ['10 a.test', '30 b.test']),
      'dns-mismatch',
      'The MX records of shop.test lack “30 b.test”, and have “20 b.test”',
    );
  });

  it('allows more or fewer records only when told to', async () => {
    const [one, two] = [['127.0.0.1'], ['127.0.0.1', '127.0.0.2']];
    assertDown(
      await checkRecords('A', two, one),
      'dns-mismatch',
      /have “127.0.0.2”, expected only “127.0.0.1”$/,
    );
    assertUp(await checkRecords('A', two, one, { match: 'includes' }));
    assertDown(await checkRecords('A', one, two, { match: 'includes' }), 'dns-mismatch');
    assertUp(await checkRecords('A', one, two, { match: 'among' }));
    assertDown(await checkRecords('A', two, one, { match: 'among' }), 'dns-mismatch');
  });

  it('joins the chunks of a long TXT record, and keeps records apart', async () => {
    const chunks = ['a'.repeat(255), 'b'.repeat(45)];
    assertUp(await checkRecords('TXT', [chunks, ['other']], ['other', chunks.join('')]));
    assertDown(await checkRecords('TXT', [['Case']], 'case'), 'dns-mismatch');
  });

  it('shows where two long values differ', async () => {
    const key = 'k'.repeat(200);
    const result = await checkRecords('TXT', [[`${key}old`]], `${key}new`);
    assertDown(result, 'dns-mismatch', /lack “…k+new”, and have “…k+old”$/);
  });

  it('asks again over TCP when the answer is truncated', async () => {
    const data = Array(12).fill('k'.repeat(250));
    const port = await truncatingServer((socket) =>
      socket.on('data', (message) => {
        const { id, questions } = dnsPacket.streamDecode(message);
        socket.write(
          dnsPacket.streamEncode({ type: 'response', id, questions, answers: [{ ...questions[0], data }] }),
        );
      }),
    );
    assertUp(await check({ ...monitor, resolver, port, recordType: 'TXT', expect: data.join('') }));
  });

  it('is down on endless nonsense over TCP', async () => {
    const port = await truncatingServer((socket) => flood(socket, 'x'));
    assert.equal((await check({ ...monitor, resolver, port, timeout: 300 })).state, 'down');
  });

  it('follows an alias, and does not take the alias for the record', async () => {
    const alias = { type: 'CNAME', data: 'real.test' };
    assertUp(await checkAnswer([alias, { name: 'real.test', data: '127.0.0.9' }], { expect: '127.0.0.9' }));
    for (const recordType of ['A', 'AAAA', 'CAA', 'MX', 'NS', 'PTR', 'SOA', 'SRV', 'TXT'])
      assertDown(
        await checkAnswer([alias], { recordType }),
        'dns-no-record',
        `shop.test has no ${recordType} record`,
      );
    assertDown(
      await checkAnswer([{ type: 'A', data: '127.0.0.9' }], { recordType: 'CNAME' }),
      'dns-no-record',
    );
  });

  it('looks an address up in the reverse zone', async () => {
    const { port } = await dnsServer(({ name }) => [{ data: name }]);
    const reverse = { ...monitor, resolver, port, recordType: 'PTR' };
    assertUp(await check({ ...reverse, host: '127.0.0.9', expect: '9.0.0.127.in-addr.arpa' }));
    assertUp(await check({ ...reverse, host: '::1', expect: `1.${'0.'.repeat(31)}ip6.arpa` }));
  });

  it('gives each failure its own reason', async () => {
    assertDown(await checkAnswer(RCODE.NXDOMAIN), 'dns-not-found', 'DNS knows no name shop.test');
    assertDown(await checkAnswer([]), 'dns-no-record', 'shop.test has no A record');
    assertDown(await checkAnswer(RCODE.SERVFAIL), 'dns-failure', /reported a failure of its own/);
    assertDown(await checkAnswer(RCODE.REFUSED), 'dns-failure', /refused the query/);
    assertDown(await check(monitor), 'dns-failure', /could not be reached/);
  });

  it('answers for one monitor while the server of many others hangs', async () => {
    const asked = new Set();
    const { port } = await dnsServer(({ name }) => void asked.add(name));
    let ended = 0;
    const hanging = Array.from({ length: 20 }, (_, index) =>
      check({ ...monitor, host: `host${index}.test`, resolver, port, timeout: 2000 }).finally(() => ended++),
    );
    await until(() => asked.size === hanging.length);
    assertUp(await checkRecords('A', ['127.0.0.9']));
    assert.equal(ended, 0);
    for (const result of await Promise.all(hanging))
      assertDown(result, 'dns-timeout', /no answer .* within 2 s$/);
  });

  it("asks Perseid's own servers by default, and finds a resolver by its name", async () => {
    const { address, port } = await dnsServer(({ type }) => (type === 'A' ? [{ data: '127.0.0.1' }] : []));
    assertUp(await check({ ...monitor, host: '_dmarc.shop.test' }, { dnsServers: [address] }));
    assertUp(await check({ ...monitor, resolver: 'ns.test', port }, { dnsServers: [address] }));
  });

  it('does not ask a denied resolver', async () => {
    const { port } = await dnsServer(() => assert.fail('Asked'));
    assertVerdict(
      await check({ ...monitor, resolver, port }, { deny: [resolver] }),
      'unknown',
      'address-denied',
    );
  });

  it('refuses a question or a value that could never be right', () => {
    assert.match(refusalOf({ ...monitor, expect: 'shop.test' }).expect, /Must be A records/);
    assert.ok(refusalOf({ ...monitor, host: '127.0.0.1' }).host);
    assert.ok(refusalOf({ ...monitor, host: `${'a'.repeat(64)}.test` }).host);
    assert.ok(refusalOf({ ...monitor, port: 53 }).resolver);
  });
});
