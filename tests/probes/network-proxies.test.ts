import assert from 'node:assert/strict';
import net from 'node:net';
import { assertDown, assertUp, assertVerdict, check } from '../support/check';
import { dnsServer } from '../support/dns-server';
import { http2Server, httpsServer, withNames } from '../support/http-targets';
import { httpProxy, socksProxy } from '../support/proxies';
import { cleanUpAfterEach, freePort, httpServer, listen } from '../support/servers';

const SCHEMES = ['http', 'https', 'socks4', 'socks5', 'socks5h'];

function proxyFor(scheme, login = '') {
  return scheme.startsWith('socks') ? socksProxy({ login }) : httpProxy({ scheme, login });
}

describe('a check through a proxy', () => {
  cleanUpAfterEach();

  for (const scheme of SCHEMES) {
    it(`reaches HTTP/1.1 and HTTP/2, with and without TLS, through ${scheme}`, async () => {
      const { address, asked } = await proxyFor(scheme);
      const secured = await httpsServer();
      const common = { proxy: `${scheme}://${address}`, ca: secured.ca, keyword: 'ok' };
      const plain = await check({ ...common, url: (await httpServer()).url });
      assertUp(plain);
      assert.equal(plain.certificate, undefined);
      assertUp(await check({ ...common, url: secured.url }));
      assertUp(await check({ ...common, url: (await http2Server('https')).url }));
      assertUp(await check({ ...common, url: (await http2Server('http')).url, httpVersion: '2' }));
      assert.equal(asked.length, 4);
    });

    it(`tells a dead target from a dead ${scheme} proxy, also when inverted`, async () => {
      const dead = `127.0.0.1:${await freePort()}`;
      const common = { url: `https://${dead}`, verifyCertificate: false };
      const working = { ...common, proxy: `${scheme}://${(await proxyFor(scheme)).address}` };
      const broken = { ...common, proxy: `${scheme}://${dead}` };
      assertDown(
        await check(working),
        'proxy-refused',
        /^The proxy would not connect to [\d.:]+ \([a-z\d ]+\)$/,
      );
      assertDown(await check(broken), 'proxy', /^The proxy cannot be used: .* refused the connection$/);
      assertUp(await check({ ...working, invert: true }));
      assertVerdict(await check({ ...broken, invert: true }), 'unknown', 'proxy');
    });
  }

  it('hands plain HTTP to an HTTP proxy, and tunnels HTTPS', async () => {
    const { address, asked } = await httpProxy();
    const [plain, secured] = [await httpServer(), await httpsServer()];
    const proxy = `http://${address}`;
    assertUp(await check({ url: `http://shop.test:${plain.port}/a?b`, proxy }));
    assertUp(await check({ url: `https://shop.test:${secured.port}`, proxy, ca: secured.ca }));
    assert.deepEqual(asked, [`GET http://shop.test:${plain.port}/a?b`, `CONNECT shop.test:${secured.port}`]);
    assert.equal(plain.requests[0].headers.host, `shop.test:${plain.port}`);
  });

  it('leaves the name to the proxy with socks5h, unless an IP version is demanded', async () => {
    const [socks, web] = [await socksProxy(), await httpProxy()];
    const { port } = await httpServer();
    const [url, network] = [`http://shop.test:${port}`, await withNames({ 'shop.test': ['127.0.0.1'] })];
    for (const scheme of ['socks4', 'socks5', 'socks5h'])
      assertUp(await check({ url, proxy: `${scheme}://${socks.address}` }, network));
    assertUp(await check({ url, proxy: `socks5h://${socks.address}`, ipVersion: 'ipv4' }, network));
    assertUp(await check({ url, proxy: `http://${web.address}`, ipVersion: 'ipv4' }, network));
    assert.deepEqual(socks.asked, ['127.0.0.1', '127.0.0.1', 'shop.test', '127.0.0.1']);
    assert.deepEqual(web.asked, [`CONNECT 127.0.0.1:${port}`]);
  });

  it('works where the local DNS gives no answer', async () => {
    const url = `http://shop.test:${(await httpServer()).port}`;
    const network = { dnsServers: [(await dnsServer(() => undefined)).address] };
    assertUp(await check({ url, proxy: `http://${(await httpProxy()).address}`, timeout: 1200 }, network));
  });

  for (const scheme of ['http', 'socks5']) {
    it(`logs in to a ${scheme} proxy, and to nobody else`, async () => {
      const { address } = await proxyFor(scheme, 'ann:p@ss');
      const secured = await httpsServer({}, ({ headers }, response) =>
        response.writeHead(headers['proxy-authorization'] ? 400 : 200).end(),
      );
      for (const { url } of [await httpServer(), secured]) {
        assertUp(await check({ url, ca: secured.ca, proxy: `${scheme}://ann:p%40ss@${address}` }));
        assertDown(
          await check({ url, proxy: `${scheme}://ann:wrong@${address}` }),
          'proxy',
          'The proxy wants a valid user name and password',
        );
      }
    });

    it(`says so if what should be a ${scheme} proxy is something else`, async () => {
      const url = `https://127.0.0.1:${await freePort()}`;
      for (const greet of [
        (socket) => socket.write('220 mail.test ready\r\n'),
        (socket) => socket.resume().end(),
      ]) {
        const proxy = `${scheme}://127.0.0.1:${await listen(net.createServer(greet))}`;
        assertDown(await check({ url, proxy }), 'proxy');
      }
    });
  }

  it('names the proxy if that is what takes too long', async () => {
    const { url } = await httpServer();
    const proxy = `https://127.0.0.1:${await listen(net.createServer())}`;
    assertDown(await check({ url, proxy, timeout: 150 }), 'proxy-timeout', /^The proxy cannot be used: /);
  });
});
