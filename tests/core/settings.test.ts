import assert from 'node:assert/strict';
import { parseSettings } from '../../server/settings';

const SHOP = {
  name: 'Shop',
  method: 'HEAD',
  url: 'http://127.0.0.1:8080/ping',
  timeout: 10000,
  interval: 5000,
  response: 204,
};
const shop = (changes) => ({ monitors: { shop: { ...SHOP, ...changes } } });

const MISTAKES = [
  [[], '', 'Must be an object'],
  [{ monitor: {} }, 'monitor', 'Unknown key “monitor”. Did you mean “monitors”?'],
  [{ monitors: [SHOP] }, 'monitors', 'Must be an object'],
  [{ monitors: { shop: SHOP.url } }, 'monitors.shop', 'Must be an object'],
  [{ monitors: { 'a\nb': SHOP } }, 'monitors.a\nb', 'Must be one line'],
  [shop({ timout: 1 }), 'monitors.shop.timout', 'Unknown key “timout”. Did you mean “timeout”?'],
  [shop({ url: undefined }), 'monitors.shop.url', 'Required'],
  [shop({ url: 'shop.test' }), 'monitors.shop.url', 'Must start with http:// or https://'],
  [shop({ url: 'http://shop.test:99999' }), 'monitors.shop.url', 'Is not a valid URL'],
  [shop({ url: '${NOWHERE}' }), 'monitors.shop.url', 'The environment variable NOWHERE is not set'],
  [shop({ interval: 30 }), 'monitors.shop.interval', 'Must be at least 1 s (a bare number is milliseconds)'],
  [
    shop({ interval: 'often' }),
    'monitors.shop.interval',
    'Must be milliseconds, or a time such as "30s" or "5m"',
  ],
  [shop({ timeout: '1h' }), 'monitors.shop.timeout', 'Must be at most 10 min'],
  [shop({ retries: 1.5 }), 'monitors.shop.retries', 'Must be a whole number'],
  [shop({ followRedirects: 'yes' }), 'monitors.shop.followRedirects', 'Must be true or false'],
  [shop({ method: 'GE T' }), 'monitors.shop.method', 'Must be an HTTP method such as GET'],
  [shop({ keyword: 'ok' }), 'monitors.shop.method', 'A reply to HEAD has no body to look into; use GET'],
  [
    shop({ response: 20 }),
    'monitors.shop.response',
    'Must be a status code such as 204, a range such as "200-299", or a list of those',
  ],
  [shop({ headers: { 'X Key': 'a' } }), 'monitors.shop.headers.X Key', 'Is not a valid header name'],
  [
    shop({ headers: { 'X-Key': 'a\nb' } }),
    'monitors.shop.headers.X-Key',
    'Must be one line, without control characters',
  ],
  [{ keepChecks: 7 }, 'keepChecks', 'Must be at least 1 min (a bare number is milliseconds)'],
  [
    { network: { deny: ['10.0.0.0/33'] } },
    'network.deny.0',
    'Must be an IP address or a range such as 10.0.0.0/8',
  ],
  [
    { network: { dnsServers: ['127.0.0.1:0'] } },
    'network.dnsServers.0',
    'Must be an IP address, with or without a port',
  ],
  [{ watchdog: {} }, 'watchdog.url', 'Required'],
];

function problemsOf(settings) {
  try {
    return parseSettings(settings, {});
  } catch (error) {
    return error.details;
  }
}

describe('settings', () => {
  it('take the sample as it stands', () => {
    const config = parseSettings(shop(), {}).monitors.get('shop');
    assert.deepEqual({ ...config, ...SHOP, type: 'http' }, config);
  });

  it("may be empty, or hold Meteor's own keys", () => {
    for (const settings of [{}, { public: {}, packages: {} }])
      assert.equal(parseSettings(settings, {}).monitors.size, 0);
  });

  it('name a monitor by its key, and forgive case, spaces and units', () => {
    const entry = { name: null, url: ` ${SHOP.url} `, method: 'head', type: 'HTTP', interval: '5m' };
    const { name, url, method, interval } = parseSettings({ monitors: { shop: entry } }, {}).monitors.get(
      'shop',
    );
    assert.deepEqual([name, url, method, interval], ['shop', SHOP.url, 'HEAD', 300_000]);
  });

  it('read ${NAME} from the environment, once, and keep $${NAME}', () => {
    const settings = shop({
      retries: '${COUNT}',
      tags: ['a${EMPTY}'],
      headers: { Key: '${KEY} $${KEY} $KEY' },
    });
    const config = parseSettings(settings, { COUNT: '4', EMPTY: '', KEY: '$&"${COUNT}' }).monitors.get(
      'shop',
    );
    assert.deepEqual(
      [config.retries, config.tags, config.headers],
      [4, ['a'], { Key: '$&"${COUNT} ${KEY} $KEY' }],
    );
  });

  for (const [settings, key, message] of MISTAKES) {
    it(`say of ${JSON.stringify(key)}: ${message}`, () =>
      assert.deepEqual(problemsOf(settings), { [key]: message }));
  }

  it('list the types for one that is unknown', () => {
    assert.match(
      problemsOf(shop({ type: 'htp' }))['monitors.shop.type'],
      /^Must be one of: http, .* Did you mean “http”\?$/,
    );
  });

  it('report every wrong monitor at once', () => {
    const problems = problemsOf({ monitors: { first: {}, shop: SHOP, last: {} } });
    assert.deepEqual(Object.keys(problems), ['monitors.first.url', 'monitors.last.url']);
  });
});
