import assert from 'node:assert/strict';
import { findTargets } from '../../../cli/check/targets';
import { perseid } from '../../support/cli';
import { cleanUpAfterEach, freePort, httpServer } from '../../support/servers';
import { temporaryFile } from '../../support/files';

describe('perseid check', () => {
  cleanUpAfterEach();

  it('shows the phases of a URL that passes, after the retries that it is allowed', async () => {
    const { url, requests } = await httpServer((_request, response) =>
      response.writeHead(requests.length < 2 ? 503 : 200).end('fine'),
    );
    const options = [
      '--header',
      'X-Key: a:b',
      '--keyword',
      'fine',
      '--retries',
      '1',
      '--retry-interval',
      '100ms',
    ];
    const { code, stdout } = await perseid(['check', `${url}/?token=hush`, ...options]);
    assert.equal(code, 0, stdout);
    assert.match(stdout, /^up +http:.*\n.*at attempt 2\n.*Connect [\d.]+ m?s, First byte/);
    assert.doesNotMatch(stdout, /hush/);
    assert.equal(requests[1].headers['x-key'], 'a:b');
  });

  it("checks a file's monitors once, and fails with the reasons", async () => {
    const { url, requests } = await httpServer((_request, response) => response.end('{"ready":false}'));
    const input = `
      network: { deny: [127.0.0.99] }
      monitors:
        fine: { url: "${url}", bearerToken: "\${TOKEN}" }
        unready: { url: "${url}", assertions: [{ source: json, path: ready, operator: equals, value: true }] }
        closed: { type: tcp, host: 127.0.0.1, port: ${await freePort()} }
        denied: { url: "http://127.0.0.99:1" }
        off: { url: "${url}", paused: true }
        job: { type: heartbeat, period: 1h }`;
    const { code, json } = await perseid(['--json', 'check', '-'], { input, environment: { TOKEN: 'hush' } });
    assert.deepEqual(
      [code, json.ok, json.checks.map(({ passed }) => passed)],
      [1, false, [true, false, false, false]],
    );
    assert.deepEqual(
      json.checks.map((check) => check.code),
      ['ok', 'assertion-json', 'connection-refused', 'address-denied'],
    );
    assert.deepEqual(
      json.skipped.map(({ key }) => key),
      ['off', 'job'],
    );
    assert.deepEqual(requests.map(({ headers }) => headers.authorization).sort(), ['Bearer hush', undefined]);
  });

  it('does not pass for having checked nothing', async () => {
    const { code, json } = await perseid(['check', '-', '--json'], { input: 'monitors: {}' });
    assert.deepEqual([code, json.error, json.reason], [2, 'invalid', 'There is no monitor to check.']);
  });

  const targets = (source, keys = [], options = {}) =>
    findTargets(source, keys, { retries: '0', env: true, ...options });

  it('reads the type of check from the scheme', async () => {
    for (const [url, fields] of [
      ['wss://127.0.0.1/live', { type: 'websocket' }],
      ['tcp://[::1]:5432', { type: 'tcp', host: '[::1]', port: 5432 }],
      ['SMTPS://127.0.0.1', { type: 'smtp', security: 'tls' }],
      ['tls://127.0.0.1:993/', { type: 'tls', port: 993 }],
    ]) {
      const [{ config }] = (await targets(url)).monitors;
      assert.deepEqual(config, { ...config, ...fields });
    }
  });

  it('picks monitors by key and tag, and refuses what it cannot check as written', async () => {
    const url = 'http://127.0.0.1:1';
    const monitors = {
      a: { url, paused: true },
      b: { url, tags: ['web'] },
      masked: { url, bearerToken: '••••••1•' },
    };
    const file = temporaryFile('a.json', JSON.stringify({ monitors }));
    assert.deepEqual(
      (await targets(file, ['a'], { tag: ['web'] })).monitors.map(({ key }) => key),
      ['a', 'b'],
    );
    for (const [parameters, message] of [
      [[file], /line 1: monitors\.masked: Has a masked secret/],
      [[file, ['maskd']], /Did you mean “masked”/],
      [[file, [], { keyword: 'a' }], /--keyword is for a URL/],
      [['shop.test'], /There is no file .* A URL starts with its scheme/],
      [['ftp://127.0.0.1'], /must start with http/],
      [['tcp://127.0.0.1'], /port: Required/],
    ]) {
      await assert.rejects(targets(...parameters), { message });
    }
  });
});
