import assert from 'node:assert/strict';
import http from 'node:http';
import fc from 'fast-check';
import { addressPolicy } from '../../imports/probes/network/policy';
import { assertUp, assertVerdict, check } from '../support/check';
import { redirecting, withNames } from '../support/http-targets';
import { needLinux } from '../support/machine';
import { httpProxy, socksProxy } from '../support/proxies';
import { cleanUpAfterEach, httpServer, listen } from '../support/servers';

describe('the address policy, as a rule', () => {
  it('denies link-local and cloud metadata addresses, and allows private ones', () => {
    const allows = addressPolicy();
    const denied = [
      '169.254.169.254',
      '169.254.0.0',
      'fe80::1',
      'fe80::1%eth0',
      'fd00:ec2::254',
      '100.100.100.200',
    ];
    const allowed = [
      '127.0.0.1',
      '::1',
      '10.0.0.1',
      '192.168.1.1',
      'fd00::1',
      '169.253.255.255',
      '169.255.0.0',
    ];
    assert.deepEqual(denied.filter(allows), []);
    assert.deepEqual(allowed.filter(allows), allowed);
  });

  it('takes more ranges to deny, and exceptions', () => {
    const allows = addressPolicy(['10.0.0.0/8'], ['10.1.0.0/16', '169.254.1.1']);
    assert.deepEqual(['10.0.0.1', '10.1.0.1', '169.254.1.1', '169.254.1.2'].map(allows), [
      false,
      true,
      true,
      false,
    ]);
  });

  it('knows that the unspecified address leads to loopback', () => {
    assert.deepEqual(['0.0.0.0', '::', '::ffff:0.0.0.0'].filter(addressPolicy(['127.0.0.0/8', '::1'])), []);
  });

  it('judges an IPv4 address the same inside any IPv6 wrapping', () => {
    const allows = addressPolicy(['0.0.0.0/1'], ['64.0.0.0/2']);
    const property = fc.property(fc.ipV4(), (address) => {
      const groups = Buffer.from(address.split('.').map(Number)).toString('hex').replace(/^..../, '$&:');
      for (const wrapped of [
        `::ffff:${address}`,
        `::ffff:${groups}`,
        `64:ff9b::${groups}`,
        `2002:${groups}::1`,
      ]) {
        assert.equal(allows(wrapped), allows(address), wrapped);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a denied address', () => {
  cleanUpAfterEach();

  let port, url, network, connections;
  beforeEach(async function () {
    needLinux(this, '127.0.0.2 without any set-up');
    connections = 0;
    const server = http
      .createServer((_request, response) => response.end())
      .on('connection', () => connections++);
    port = await listen(server, { host: '127.0.0.2' });
    url = `http://127.0.0.2:${port}`;
    const names = await withNames({ 'denied.test': ['127.0.0.2'], 'mixed.test': ['127.0.0.2', '127.0.0.1'] });
    network = { ...names, deny: ['127.0.0.2'] };
  });

  async function assertDenied(monitor) {
    assertVerdict(await check(monitor, network), 'unknown', 'address-denied', /policy denies/);
    assert.equal(connections, 0);
  }

  it('is not reached under any spelling or name', async () => {
    for (const host of ['127.0.0.2', '2130706434', '0x7f.2', '[::ffff:127.0.0.2]', 'denied.test']) {
      await assertDenied({ url: `http://${host}:${port}` });
    }
    await assertDenied({ url, invert: true });
    assertUp(await check({ url }, { ...network, allow: ['127.0.0.2'] }));
  });

  it('is passed over if its name has another', async () => {
    await listen(
      http.createServer((_request, response) => response.end()),
      { port },
    );
    assertUp(await check({ url: `http://mixed.test:${port}` }, network));
    assert.equal(connections, 0);
  });

  it('is not reached by a redirect, a step of a flow or a token URL', async () => {
    const open = await httpServer();
    await assertDenied({ url: (await redirecting(url)).url });
    await assertDenied({ type: 'flow', steps: [{ url: open.url }, { url }] });
    await assertDenied({ url: open.url, oauth2: { tokenUrl: url, clientId: 'a', clientSecret: 'b' } });
  });

  it('is not used as a proxy', async () => {
    const open = await httpServer();
    for (const scheme of ['http', 'https', 'socks4', 'socks5'])
      await assertDenied({ url: open.url, proxy: `${scheme}://127.0.0.2:${port}` });
  });

  it('is not asked of a proxy, nor is a name that the proxy might take for it', async () => {
    const [web, socks] = [await httpProxy(), await socksProxy()];
    for (const proxy of [`http://${web.address}`, `socks5h://${socks.address}`]) {
      for (const origin of [
        'http://127.0.0.2',
        'https://127.0.0.2',
        'https://denied.test',
        'http://mixed.test',
      ]) {
        await assertDenied({ url: `${origin}:${port}`, proxy });
      }
    }
    assert.deepEqual([...web.asked, ...socks.asked], []);
  });
});
