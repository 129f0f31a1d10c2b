import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import { once } from 'node:events';
import http from 'node:http';
import { parseHosts } from '../../imports/probes/network/hosts-file';
import { assertDown, assertUp, check } from '../support/check';
import { dnsServer, RCODE } from '../support/dns-server';
import { silentListener, watch, withNames } from '../support/http-targets';
import { needIpv6, needLinux } from '../support/machine';
import { afterTest, cleanUpAfterEach, freePort, httpServer, listen } from '../support/servers';
import { until } from '../support/wait';

const BOTH = { 'shop.test': ['::1', '127.0.0.1'] };
const loopback = ({ type }) => (type === 'A' ? [{ data: '127.0.0.1' }] : []);

/** Stands before a DNS server, and holds back each answer to a query for IPv4 addresses. */
async function delayingIpv4({ dnsServers: [server] }, delay) {
  const [front, back] = [dgram.createSocket('udp4'), dgram.createSocket('udp4')];
  const timers = [];
  let client;
  front.on('message', (query, from) => {
    client = from;
    const isIpv4 = query.includes('test\0\0\x01');
    timers.push(
      setTimeout(() => back.send(query, Number(server.split(':')[1]), '127.0.0.1'), isIpv4 ? delay : 0),
    );
  });
  back.on('message', (answer) => front.send(answer, client.port, client.address));
  await Promise.all([front, back].map((socket) => once(socket.bind(0, '127.0.0.1'), 'listening')));
  afterTest(() => {
    timers.forEach(clearTimeout);
    front.close();
    back.close();
  });
  return { dnsServers: [`127.0.0.1:${front.address().port}`] };
}

describe('looking up a name', () => {
  cleanUpAfterEach();

  for (const [answer, code, reason] of [
    [RCODE.NXDOMAIN, 'dns-not-found', 'DNS knows no host named shop.test'],
    [[], 'dns-no-address', 'shop.test has no address'],
    [RCODE.SERVFAIL, 'dns-failure', 'The DNS server failed when asked for shop.test'],
    [RCODE.REFUSED, 'dns-failure', 'The DNS server refused the query when asked for shop.test'],
  ]) {
    it(`can end in “${reason}”`, async () => {
      const { address } = await dnsServer(() => answer);
      assertDown(await check({ url: 'http://shop.test' }, { dnsServers: [address] }), code, reason);
    });
  }

  it('follows a CNAME, and does not wait for a query that is never answered', async () => {
    const { port } = await httpServer();
    const records = [
      { type: 'CNAME', data: 'cdn.test' },
      { name: 'cdn.test', data: '127.0.0.1' },
    ];
    const { address } = await dnsServer(({ type }) => (type === 'A' ? records : undefined));
    const result = await check({ url: `http://shop.test:${port}`, timeout: 1500 }, { dnsServers: [address] });
    assertUp(result);
    assert.ok(result.phases.dns > 0);
  });

  it('is done anew for each check', async () => {
    const url = `http://shop.test:${(await httpServer()).port}`;
    const hosts = { 'shop.test': ['127.0.0.1'] };
    const network = await withNames(hosts);
    assertUp(await check({ url }, network));
    delete hosts['shop.test'];
    assertDown(await check({ url }, network), 'dns-not-found');
  });

  it('is not held up by names whose DNS server hangs', async () => {
    const { port } = await httpServer();
    const asked = new Set();
    const { address } = await dnsServer((question) =>
      question.name === 'shop.test' ? loopback(question) : void asked.add(question.name),
    );
    const network = { dnsServers: [address] };
    const hanging = Array.from({ length: 20 }, (_, index) =>
      watch(check({ url: `http://dead-${index}.test`, timeout: 2000 }, network)),
    );
    await until(() => asked.size === hanging.length);
    assertUp(await check({ url: `http://shop.test:${port}` }, network));
    assert.ok(hanging.every(({ isOver }) => !isOver));
    for (const { result } of hanging)
      assertDown(await result, 'dns-timeout', /^DNS gave no answer for dead-/);
  });

  it('reads a hosts file', () => {
    const hosts = parseHosts('# note\n127.0.0.1 A b # c\r\n::1\ta\nnonsense d');
    assert.deepEqual(Object.fromEntries(hosts), { a: ['127.0.0.1', '::1'], b: ['127.0.0.1'] });
  });
});

describe('connecting', () => {
  cleanUpAfterEach();

  it('uses the IP version that is demanded', async function () {
    needIpv6(this);
    const { port } = await httpServer((_request, response) => response.end('four'));
    await listen(
      http.createServer((_request, response) => response.end('six')),
      { host: '::1', port },
    );
    const [url, network] = [`http://shop.test:${port}`, await withNames(BOTH)];
    assertUp(await check({ url, ipVersion: 'ipv4', keyword: 'four' }, network));
    assertUp(await check({ url, ipVersion: 'ipv6', keyword: 'six' }, network));
    assertUp(await check({ url: `http://[::1]:${port}`, keyword: 'six' }));
  });

  it('is down if the name has no address of that version', async () => {
    const network = await withNames({ 'shop.test': ['127.0.0.1'] });
    const result = await check({ url: 'http://shop.test', ipVersion: 'ipv6' }, network);
    assertDown(result, 'dns-no-address', 'shop.test has no IPv6 address');
  });

  it('goes on to IPv4 if IPv6 is silent, unless IPv6 is demanded', async function () {
    needIpv6(this);
    needLinux(this, 'a full backlog that stays silent');
    const { port } = await httpServer();
    await silentListener({ host: '::1', port });
    const [url, network] = [`http://shop.test:${port}`, await withNames(BOTH)];
    assertUp(await check({ url }, network));
    assertDown(
      await check({ url, ipVersion: 'ipv6', timeout: 1000 }, network),
      'connect-timeout',
      /did not accept/,
    );
  });

  it('goes on to an IPv4 address that DNS gives late', async () => {
    const { port } = await httpServer();
    assertUp(
      await check({ url: `http://shop.test:${port}` }, await delayingIpv4(await withNames(BOTH), 200)),
    );
  });

  it('waits for a host that is slow to accept, though it has another address', async function () {
    needLinux(this, 'a full backlog that stays silent');
    const { port, open } = await silentListener();
    const network = await withNames({ 'shop.test': ['127.0.0.1', '127.0.0.3'] });
    setTimeout(open, 400);
    assertUp(await check({ url: `http://shop.test:${port}`, keyword: 'late' }, network));
  });

  it('is refused if every address refuses', async () => {
    const url = `http://shop.test:${await freePort()}`;
    assertDown(await check({ url }, await withNames(BOTH)), 'connection-refused');
  });
});
