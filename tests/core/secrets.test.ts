import assert from 'node:assert/strict';
import fc from 'fast-check';
import { listSecrets, maskSecrets, redactUrl, restoreSecrets } from '../../imports/core/secrets';
import { excerpt } from '../../imports/probes/network/echoes';

const FIELDS = [
  { name: 'url', secret: 'url' },
  { name: 'headers', secret: 'headers' },
  { name: 'body', secret: 'body' },
  { name: 'steps', fields: [{ name: 'token', secret: 'whole' }] },
];
const RUNS = { seed: 20_260_101, numRuns: 500 };

describe('secrets', () => {
  for (const [url, shown] of [
    ['http://ann:hush@shop.test/', 'http://ann:••••••@shop.test/'],
    ['http://hush@shop.test/', 'http://••••••@shop.test/'],
    ['http:///ann:hu@sh@shop.test/', 'http:///ann:••••••@shop.test/'],
    ['http://shop.test/?page=1&API_KEY=hush#top', 'http://shop.test/?page=1&API_KEY=••••••#top'],
    ['http://shop.test/YQ==/?token=hush', 'http://shop.test/YQ==/?token=••••••'],
    ['http://shop.test/?next=/cart?token=hush', 'http://shop.test/?next=/cart?token=••••••'],
    ['http://shop.test/#access_token=hush', 'http://shop.test/#access_token=••••••'],
    ['http://shop.test/;jsessionid=hush', 'http://shop.test/;jsessionid=••••••'],
    ['http://auth.test/a=b?to=ann@shop.test', 'http://auth.test/a=b?to=ann@shop.test'],
  ]) {
    it(`show ${url} as ${shown}`, () => assert.equal(redactUrl(url), shown));
  }

  it('never show in the masked form, and come back exactly', () => {
    const secret = (signs) =>
      fc.stringOf(fc.constantFrom(...`az09$=?;:@é${signs}`)).map((text) => `hush${text}`);
    const monitor = fc.record({
      url: fc
        .tuple(
          secret('&').map((text) => text.replaceAll('?', '&key=')),
          fc.constantFrom('', 'a=b', 'x/y;z'),
          secret('/'),
        )
        .map(([password, path, key]) => `https://ann:${password}@shop.test/${path}?a=1&key=${key}&b=2`),
      headers: fc.record({ Accept: fc.constant('*/*'), Cookie: secret(' &') }),
      body: fc.oneof(
        secret('"\\<> &').map((password) => JSON.stringify({ user: 'ann', login: { password } })),
        secret(' "').map((password) => `<login><s:Password a="b">${password}</s:Password></login>`),
        secret(' ').map((password) => `user=ann&password=${password}`),
      ),
      steps: fc.array(fc.record({ token: secret(' &"') })),
    });
    const property = fc.property(monitor, (stored) => {
      const masked = maskSecrets(FIELDS, stored);
      assert.doesNotMatch(JSON.stringify(masked), /hush/);
      assert.deepEqual(restoreSecrets(FIELDS, masked, stored), { ...stored, headers: { ...stored.headers } });
    });
    fc.assert(property, RUNS);
  });

  it('come back exactly from any jumble of text', () => {
    const pieces = [
      'http://',
      'key',
      'a',
      '=',
      '&',
      '?',
      '#',
      ';',
      ':',
      '@',
      '/',
      ' ',
      '"',
      '{',
      '<key>',
      '</',
      '"key":"',
      '\\',
    ];
    const text = fc
      .array(fc.constantFrom(...pieces), { maxLength: 14, size: 'max' })
      .map((parts) => parts.join(''));
    const property = fc.property(text, text, (url, body) => {
      const stored = { url, body };
      assert.deepEqual(restoreSecrets(FIELDS, maskSecrets(FIELDS, stored), stored), stored);
    });
    fc.assert(property, RUNS);
  });

  it('follow their entries when a list is reordered, and survive spaces round a URL', () => {
    const stored = {
      url: 'http://ann:one@shop.test/?key=two',
      steps: [{ token: 'three' }, { token: 'four' }],
    };
    const { url, steps } = maskSecrets(FIELDS, stored);
    const restored = restoreSecrets(FIELDS, { url: ` ${url} `, steps: steps.reverse() }, stored);
    assert.equal(restored.url.trim(), stored.url);
    assert.deepEqual(restored.steps, [{ token: 'four' }, { token: 'three' }]);
  });

  it('are not given to a mark that was moved, changed or made up', () => {
    const stored = { url: 'http://shop.test/?key=hush', headers: { Cookie: 'hush' } };
    const { url, headers } = maskSecrets(FIELDS, stored);
    for (const submitted of [
      { url: url.replace('key', 'page') },
      { url: `${url}x` },
      { headers: { Accept: headers.Cookie } },
      { headers: { 'X-Other': headers.Cookie } },
      { headers: { Cookie: '••••••9•' } },
    ]) {
      assert.throws(() => restoreSecrets(FIELDS, submitted, stored), /Enter the hidden value again/);
    }
  });

  it('are looked for in a huge, unfinished text without stalling', () => {
    for (const [start, filler] of [
      ['<key>', 'x'],
      ['{"key":"', 'x'],
      ['', '&key'],
      ['http://', '/'],
    ]) {
      const text = start + filler.repeat(1_000_000 / filler.length);
      assert.deepEqual(listSecrets(FIELDS, { url: text, body: text }), []);
    }
  });

  it('are hidden in an echo, with or without their scheme', () => {
    assert.equal(excerpt('Bad token hush-1, code 1', ['Bearer hush-1', '1']), 'Bad token ••••••, code 1');
  });
});
