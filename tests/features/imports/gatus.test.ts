import assert from 'node:assert/strict';
import { stringify } from 'yaml';
import { check } from '../../support/check';
import { cleanUpAfterEach, httpServer } from '../../support/servers';
import { fileWith, planOf, reasonsFor } from './files';

const planFor = (config) => planOf(fileWith(stringify(config)));
const endpoint = (name, fields = {}) => ({
  name,
  url: 'http://127.0.0.1:1/',
  conditions: ['[STATUS] == 200'],
  ...fields,
});

/** A condition, a reply that meets it, and one that does not. A number is a status, and a text is a body. */
const CONDITIONS = [
  ['[STATUS] == any(200, 429)', 429, 201],
  ['400 > [STATUS]', 204, 400],
  ['[STATUS] != pat(5*)', 404, 503],
  ['[CONNECTED] == true', 500],
  ['[RESPONSE_TIME] < 5s', 'a'],
  ['[BODY] == ok', ' ok\n', 'not ok'],
  ['[BODY] == pat(*<h1>a.b</h1>*)', 'x\n<h1>a.b</h1>', '<h1>aXb</h1>'],
  ['[BODY] != pat(*error*)', 'fine', 'an error'],
  ['[BODY] == pat(v?.[0-4]*z)', 'v1.3\nz', 'v1.5z'],
  ['[BODY].a.b[1] == 2', '{"a":{"b":[1,2]}}', '{"a":{"b":[2,1]}}'],
  ['[BODY][0].the-name == x', '[{"the-name":"x"}]', '[{},{"the-name":"x"}]'],
  ['[BODY].a != any(x, y)', '{"a":"xy"}', '{"a":"y"}'],
  ['[BODY].a >= 1.5', '{"a":2}', '{}'],
  ['len([BODY].a) == 1', '{"a":["abc"]}', '{"a":"abc"}'],
  ['len([BODY].a) < 2', '{"a":[]}', '{}'],
  ['len([BODY]) == 2', '[1,2]', '[1]'],
  ['has([BODY].errors) == false', '{"errors":null}', '{"errors":[]}'],
  ['has([BODY].a) == true', '{"a":false}', '{}'],
];

describe('a Gatus configuration', () => {
  cleanUpAfterEach();

  for (const [condition, ...replies] of CONDITIONS) {
    it(`checks ${condition}`, async () => {
      let reply;
      const { url } = await httpServer((_, response) =>
        typeof reply === 'number' ? response.writeHead(reply).end() : response.end(reply),
      );
      const [{ config }] = (await planFor({ endpoints: [endpoint('a', { url, conditions: [condition] })] }))
        .monitors;
      const states = [];
      for (reply of replies) states.push((await check(config)).state);
      assert.deepEqual(states, ['up', 'down'].slice(0, replies.length));
    });
  }

  it('names each condition that is not checked', async () => {
    const plan = await planFor({
      endpoints: [
        endpoint('partly', {
          conditions: ['[STATUS] == 200', '[IP] == 127.0.0.1', '[BODY].a == [BODY].b', 'nonsense'],
        }),
        endpoint('wholly', { conditions: ['[DOMAIN_EXPIRATION] > 720h'] }),
        endpoint('udp', { url: 'udp://127.0.0.1:1' }),
      ],
    });
    assert.match(reasonsFor(plan, 'partly'), /\[IP\].*\[BODY\]\.b.*nonsense/);
    assert.match(reasonsFor(plan, 'wholly'), /DOMAIN_EXPIRATION/);
    assert.match(reasonsFor(plan, 'udp'), /udp:\/\//);
    assert.equal(plan.monitors.length, 1);
  });

  it('gives the other types', async () => {
    const { monitors } = await planFor({
      endpoints: [
        endpoint('a', { url: 'tcp://[::1]:5', conditions: ['[CONNECTED] == false'] }),
        endpoint('b', { url: 'starttls://a.test:587', conditions: ['[RESPONSE_TIME] < 300'] }),
        endpoint('c', {
          url: '127.0.0.1:5353',
          dns: { 'query-name': 'a.test', 'query-type': 'A' },
          conditions: ['[BODY] == 192.0.2.1'],
        }),
        endpoint('d', { url: 'ws://a.test', body: 'hi', conditions: ['[BODY] == pat(*ho*)'] }),
      ],
      'external-endpoints': [{ name: 'e', token: 'a-long-token', heartbeat: { interval: '1h30m' } }],
    });
    const [a, b, c, d, e] = monitors.map(({ config }) => config);
    assert.deepEqual(
      [a.port, a.invert, b.starttls, b.timeout, c.port, c.expect, d.send, d.expect, e.period, e.token],
      [5, true, 'smtp', 300, 5353, ['192.0.2.1'], 'hi', 'ho', 5_400_000, 'a-long-token'],
    );
  });

  it('is merged from a folder, with its anchors, alerts and maintenance', async () => {
    const many = Array.from(
      { length: 150 },
      (_, index) => `  - { <<: *base, name: 1.${index}0, interval: 2m }`,
    );
    const plan = await planOf(
      fileWith(
        `base: &base { url: "tcp://a.test:1", interval: 5m, alerts: [{ type: slack }] }\nendpoints:\n${many.join('\n')}`,
      ),
      fileWith(
        stringify({
          endpoints: [endpoint('own', { group: 'db', enabled: false, alerts: [{ type: 'slack' }] })],
        }),
      ),
      fileWith(
        stringify({
          maintenance: { start: '23:00', duration: '1h', every: ['Monday'] },
          alerting: {
            slack: {
              'webhook-url': 'http://a.test/all',
              'default-alert': { 'failure-threshold': 5 },
              overrides: [{ group: 'db', 'webhook-url': 'http://a.test/db' }],
            },
          },
        }),
      ),
    );
    const urlsOf = ({ config }) =>
      config.channels.map((key) => plan.channels.find((each) => each.key === key).config.url);
    const [second, last] = [plan.monitors[1], plan.monitors[150]];
    assert.deepEqual(
      [second.config.name, second.config.interval, second.config.retries],
      ['1.10', 120_000, 4],
    );
    assert.deepEqual(
      [urlsOf(second), urlsOf(last), last.paused],
      [['http://a.test/all'], ['http://a.test/db'], true],
    );
    const [{ window }] = plan.maintenance;
    assert.deepEqual([window.weekdays, window.monitors.length], [['mon'], 151]);
  });

  it("never reads this process's environment", async () => {
    const plan = await planFor({
      endpoints: [
        endpoint('needs', { headers: { A: '${PATH}' } }),
        endpoint('escapes', { body: '$$PATH' }),
        endpoint('url', { url: '$PATH' }),
      ],
    });
    const [needs, escapes] = plan.monitors;
    assert.deepEqual(
      [needs.paused, needs.config.headers, escapes.paused, escapes.config.body],
      [true, { A: '${PATH}' }, false, '$PATH'],
    );
    assert.match(reasonsFor(plan, 'url'), /needs \$PATH/);
  });
});
