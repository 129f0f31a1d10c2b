import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DAY, HOUR } from '../../../imports/core/duration';
import { formatPeriod } from '../../../imports/core/reports/calendar';
import { periodOf, requestSchema } from '../../../imports/core/reports/request';
import { firstPosition, periodDue, positionAfter } from '../../../imports/core/reports/schedule';
import { validate } from '../../../imports/core/validate';
import { timeTicks } from '../../../imports/features/reports/pdf/axes';
import { at } from './support';

const BERLIN = 'Europe/Berlin';

const between = (from, to) => ({ from: at(from), to: at(to) });

describe('Reports: periods', () => {
  const period = (request) => periodOf(validate(requestSchema, request), at('2026-11-04T10:00Z'));

  for (const [request, from, to] of [
    [{}, '2026-11-01T00:00Z', '2026-11-04T10:00Z'],
    [{ period: 'lastMonth', timeZone: BERLIN }, '2026-10-01T00:00+02:00', '2026-11-01T00:00+01:00'],
    [
      { period: 'lastWeek', timeZone: 'America/New_York' },
      '2026-10-26T00:00-04:00',
      '2026-11-02T00:00-05:00',
    ],
    [
      { period: 'lastQuarter', timeZone: 'Asia/Kathmandu' },
      '2026-07-01T00:00+05:45',
      '2026-10-01T00:00+05:45',
    ],
    [{ from: '2026-03-29', to: '2026-03-29', timeZone: BERLIN }, '2026-03-28T23:00Z', '2026-03-29T22:00Z'],
    [{ from: '2026-10-25 02:30', timeZone: BERLIN }, '2026-10-25T02:30+02:00', '2026-11-04T10:00Z'],
    [
      { from: new Date('2026-01-01'), to: '2027-01-01T00:00Z', timeZone: BERLIN },
      '2026-01-01',
      '2026-11-04T10:00Z',
    ],
  ]) {
    it(`reads ${JSON.stringify(request)}`, () => assert.deepEqual(period(request), between(from, to)));
  }

  for (const [request, message] of [
    [{ to: '2026-01-01' }, /from: Required with an end/],
    [{ from: '2026-02-30' }, /from: Must be a date/],
    [{ from: '2027-01-01' }, /from: Must be in the past/],
    [{ from: '2026-02-02', to: '2026-01-01' }, /to: Must be after the start/],
    [{ from: '2001-01-01' }, /at most 10 years/],
    [{ timeZone: 'Mars/Olympus' }, /timeZone: Must be a time zone/],
  ]) {
    it(`refuses ${JSON.stringify(request)}`, () => assert.throws(() => period(request), message));
  }

  it('names a month, whole days, and anything else', () => {
    const name = (from, to) => formatPeriod(between(from, to), BERLIN);
    assert.equal(name('2026-09-30T22:00Z', '2026-10-31T23:00Z'), 'October 2026');
    assert.equal(name('2026-10-18T22:00Z', '2026-10-25T23:00Z'), '19 Oct 2026 – 25 Oct 2026');
    assert.equal(name('2026-10-24T22:00Z', '2026-10-25T23:00Z'), '25 Oct 2026');
    assert.equal(name('2026-10-01', '2026-11-01'), '1 Oct 2026, 02:00 – 1 Nov 2026, 01:00');
  });

  it('keeps the hours of an axis round across a clock change', () => {
    const ticks = timeTicks(between('2026-10-24T22:00Z', '2026-10-25T23:00Z'), BERLIN);
    assert.deepEqual(
      ticks.map(({ label }) => label),
      ['25 Oct', '06:00', '12:00', '18:00', '26 Oct'],
    );
  });
});

describe('Reports: the rules of a schedule', () => {
  const weekly = { repeat: 'weekly', hour: 7, timeZone: BERLIN };
  const monthly = { ...weekly, repeat: 'monthly' };

  for (const [name, timing, now, dueAt, hours] of [
    ['later on the same Monday', weekly, '2026-01-05T05:59Z', '2026-01-05T06:00Z', 168],
    ['a week on, once the hour has come', weekly, '2026-01-05T06:00Z', '2026-01-12T06:00Z', 168],
    ['at the same local hour after the spring change', weekly, '2026-03-25', '2026-03-30T05:00Z', 167],
    ['at the same local hour after the autumn change', weekly, '2026-10-21', '2026-10-26T06:00Z', 169],
    ['after a February of 29 days', monthly, '2028-02-29', '2028-03-01T06:00Z', 29 * 24],
    [
      'an hour later if the clock skips its hour',
      { ...monthly, hour: 2, timeZone: 'Australia/Sydney' },
      '2028-09-15',
      '2028-10-01T03:00+11:00',
      30 * 24,
    ],
    [
      'the first time round if the clock repeats its hour',
      { ...monthly, hour: 1, timeZone: 'America/New_York' },
      '2026-10-15',
      '2026-11-01T01:00-04:00',
      31 * 24,
    ],
  ]) {
    it(`is due ${name}`, () => {
      const position = firstPosition(timing, at(now));
      assert.deepEqual(position.dueAt, new Date(dueAt));
      const { from, to } = periodDue(position.firstDay, timing, at(dueAt));
      assert.equal((to - from) / HOUR, hours);
    });
  }

  it('covers all time exactly once, however long Perseid was away', () => {
    const timings = fc.record({
      repeat: fc.constantFrom('weekly', 'monthly'),
      hour: fc.integer({ min: 0, max: 23 }),
      timeZone: fc.constantFrom(BERLIN, 'America/Havana', 'America/Asuncion', 'Australia/Lord_Howe'),
    });
    const starts = fc.integer({ min: at('2020-01-01'), max: at('2030-01-01') });
    const delays = fc.array(fc.oneof(fc.constant(0), fc.nat(90 * DAY)), { minLength: 2, maxLength: 8 });
    fc.assert(
      fc.property(timings, starts, delays, (timing, start, lateness) => {
        let position = firstPosition(timing, start);
        let end;
        for (const late of lateness) {
          const now = position.dueAt.getTime() + late;
          const { from, to } = periodDue(position.firstDay, timing, now);
          assert.ok(from === (end ?? from) && from < to && to <= now);
          position = positionAfter({ to: new Date(to), timeZone: timing.timeZone }, timing);
          assert.ok(position.dueAt.getTime() > now);
          end = to;
        }
      }),
      { numRuns: 60 },
    );
  });
});
