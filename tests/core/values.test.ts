import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DAY, formatDuration, parseDuration, writeDuration } from '../../imports/core/duration';
import { suggest, validate } from '../../imports/core/validate';
import { emailAddress, foldedEmailAddress, moment } from '../../imports/core/values';

describe('durations', () => {
  it('are read with or without units', () => {
    const table = {
      250: 250,
      '250ms': 250,
      ' 30S ': 30_000,
      '1.5m': 90_000,
      '1h 30m': 5_400_000,
      '5 min': 300_000,
      '2 days': 2 * DAY,
      '10seconds': 10_000,
    };
    for (const [text, expected] of Object.entries(table)) assert.equal(parseDuration(text), expected, text);
  });

  it('are not guessed at', () => {
    for (const text of [
      '',
      's',
      '-5s',
      '1.5',
      '1,5s',
      '1e3',
      '1m30',
      '1 month',
      '5 mins ago',
      '1:30',
      '5 msec',
    ])
      assert.equal(parseDuration(text), undefined, text);
  });

  it('are written so that they read back exactly', () => {
    const exact = (milliseconds) => parseDuration(writeDuration(milliseconds)) === milliseconds;
    fc.assert(
      fc.property(fc.nat(100_000), fc.constantFrom(1, 1000, DAY), (count, unit) => exact(count * unit)),
      { seed: 1 },
    );
  });

  it('are shown rounded, in a form that can be typed back', () => {
    const table = {
      '0.4 ms': 0.42,
      '999 ms': 999.4,
      '1 s': 999.6,
      '1 min': 59_990,
      '3 min 20 s': 200_000,
      '1 h': 3_599_900,
      '2 days 4 h': 2.17 * DAY,
    };
    for (const [text, milliseconds] of Object.entries(table)) {
      assert.equal(formatDuration(milliseconds), text);
      assert.notEqual(parseDuration(text), undefined, text);
    }
  });
});

describe('moments', () => {
  it('are in UTC unless they have an offset', () => {
    const expected = new Date('2026-03-01T00:00:00Z');
    for (const value of [
      expected,
      expected.getTime(),
      '2026-03-01',
      '2026-03-01 00:00',
      '2026-03-01T01:00:00.000000+01:00',
      '2026-02-28T19:00-0500',
    ])
      assert.deepEqual(validate(moment, value), expected, String(value));
  });

  it('must exist', () => {
    for (const value of [
      '2026-02-30',
      '2026-13-01',
      '2026-03-01T25:00',
      '01/03/2026',
      '2026-03-01 or so',
      '',
      1e20,
      null,
    ])
      assert.throws(() => validate(moment, value), /Must be a date in ISO 8601/, String(value));
  });
});

describe('a suggestion', () => {
  it('is made for a slip or another case, and not for another word', () => {
    const known = ['url', 'followRedirects'];
    assert.equal(suggest('URL', known), ' Did you mean “url”?');
    assert.equal(suggest('follow_redirects', known), ' Did you mean “followRedirects”?');
    assert.equal(suggest('colour', known), '');
  });
});

describe('a mail address', () => {
  it('may be whatever a browser takes, or have letters beyond ASCII', () => {
    for (const text of ["o'neil+ops/1=2@mail.example.com", 'root@localhost', 'zoë@bücher.example'])
      assert.equal(emailAddress.parse(` ${text} `), text);
  });

  it('keeps its case, unless someone is looked up by it', () => {
    assert.equal(emailAddress.parse('Zoë@Example.com'), 'Zoë@Example.com');
    assert.equal(foldedEmailAddress.parse('Zoë@Example.com'), 'zoë@example.com');
  });

  it('is one address and nothing more', () => {
    for (const text of ['', 'ann', 'a@b@c', 'a@b,c@d', 'Ann <a@b>', 'a@b\r\nBcc: c', 'a\0@b', 'a\u2028b@c'])
      assert.equal(foldedEmailAddress.safeParse(text).success, false, text);
  });
});
