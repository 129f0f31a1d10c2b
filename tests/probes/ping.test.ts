import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assertDown, assertUp, assertVerdict, check, refusalOf } from '../support/check';
import { dnsServer } from '../support/dns-server';
import { needPing } from '../support/machine';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { until } from '../support/wait';

const monitor = { type: 'ping', host: '127.0.0.1' };

/** Loopback loses no packets, so a script stands in for ping. It is all that PATH holds until the test ends. */
function replacePing(script?, mode = 0o755) {
  const folder = mkdtempSync(join(tmpdir(), 'perseid-ping-'));
  const program = join(folder, 'ping');
  const { PATH } = process.env;
  if (script) writeFileSync(program, `#!/bin/sh\necho "$$ $*" > "$0.called"\n${script}\n`, { mode });
  process.env.PATH = folder;
  afterTest(() => {
    process.env.PATH = PATH;
    rmSync(folder, { recursive: true });
  });
  return () => existsSync(`${program}.called`) && readFileSync(`${program}.called`, 'utf8').trim().split(' ');
}

function checkPrinting(output, fields = {}) {
  replacePing(`echo '${output}'`);
  return check({ ...monitor, ...fields });
}

describe('a ping check', () => {
  cleanUpAfterEach();

  it("is up on loopback with the system's ping", async function () {
    needPing(this);
    const result = await check({ ...monitor, count: 2 });
    assertUp(result, /^127\.0\.0\.1 answered 2 of 2 pings, in .* on average$/);
  });

  it('reads the round trip from iputils, BusyBox and BSD', async () => {
    for (const output of [
      '3 packets transmitted, 3 received, +1 duplicates, 0% packet loss\nrtt min/avg/max/mdev = 1.0/42.5/90.0/2.0 ms',
      '3 packets transmitted, 3 packets received, 0% packet loss\nround-trip min/avg/max = 1.0/42.5/90.0 ms',
      '3 packets transmitted, 3 packets received, 0.0% packet loss\nround-trip min/avg/max/stddev = 1.0/42.5/90.0/2.0 ms',
    ]) {
      const result = await checkPrinting(output);
      assertUp(result);
      assert.equal(result.duration, 42.5);
    }
  });

  it('is degraded when some packets are lost', async () => {
    assertVerdict(
      await checkPrinting('3 packets transmitted, 2 received\nrtt min/avg/max/mdev = 1.0/2.0/3.0/1.0 ms'),
      'degraded',
      'ping-loss',
      '127.0.0.1 answered 2 of 3 pings (33% lost), in 2 ms on average',
    );
  });

  it('interrupts a ping that is still waiting, and is down when all packets are lost', async () => {
    replacePing(
      `trap 'echo "3 packets transmitted, 0 received"; exit 1' INT\nwhile :; do /bin/sleep 0.02; done`,
    );
    assertDown(
      await check({ ...monitor, timeout: 1000 }),
      'ping-no-reply',
      '127.0.0.1 answered 0 of 3 pings',
    );
  });

  it('is down when there is no route', async () => {
    const report =
      'From 127.0.0.2 icmp_seq=1 Destination Host Unreachable\n3 packets transmitted, 0 received';
    for (const output of [report, 'ping: connect: Network is unreachable'])
      assertDown(await checkPrinting(output), 'unreachable', 'There is no route to 127.0.0.1');
  });

  it('is unknown when ping is missing, forbidden or unreadable', async () => {
    replacePing();
    assertVerdict(await check(monitor), 'unknown', 'own-fault', /has no ping program/);
    replacePing('true', 0o644);
    assertVerdict(await check(monitor), 'unknown', 'own-fault', /may not start/);
    for (const output of [
      'ping: socket: Operation not permitted',
      'ping: sendmsg: Operation not permitted\n3 packets transmitted, 0 received',
      'ping: sendmsg: No buffer space available\n3 packets transmitted, 0 received',
      'Usage: ping HOST',
    ]) {
      assertVerdict(await checkPrinting(output), 'unknown', 'own-fault');
    }
  });

  it('kills a ping that prints without end', async () => {
    const call = replacePing(`trap '' INT\nwhile :; do echo more; done`);
    assertVerdict(await check({ ...monitor, count: 1, timeout: 1000 }), 'unknown', 'ping-timeout');
    const processId = Number(call()[0]);
    await until(() => {
      assert.throws(() => process.kill(processId, 0));
      return true;
    });
  });

  it('hands ping an allowed address, never the name', async () => {
    const call = replacePing('true');
    const { address } = await dnsServer(() => [{ data: '127.0.0.2' }, { data: '127.0.0.3' }]);
    await check({ ...monitor, host: '-f.test' }, { dnsServers: [address], deny: ['127.0.0.2'] });
    assert.equal(call().at(-1), '127.0.0.3');
  });

  it('does not ping a denied address', async () => {
    const call = replacePing('true');
    assertVerdict(await check(monitor, { deny: ['127.0.0.1'] }), 'unknown', 'address-denied');
    assert.equal(call(), false);
  });

  it('refuses a timeout that is too short for the packets', () => {
    assert.match(refusalOf({ ...monitor, count: 10, timeout: 1000 }).timeout, /at least 2\.2 s/);
  });
});
