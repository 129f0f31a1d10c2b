import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DAY } from '../../../imports/core/duration';
import { countVotes, quorumOf, REVOKED } from '../../../imports/core/locations';
import { Outgoing } from '../../../imports/engine/agents/remote/outgoing';
import { correctForClock } from '../../../imports/engine/agents/remote/server-clock';
import { result } from '../../support/results';

const placesOf = (states) =>
  states.map((state, index) => ({
    location: 'abcdefg'[index],
    state,
    code: state,
    reason: `Is ${state}`,
    since: new Date(10 - index),
  }));
const count = (states, quorum, state = 'up', code = 'ok') =>
  countVotes(placesOf(states), quorum, { state, code });

describe('the votes of locations', () => {
  for (const [states, quorum, before, state, code] of [
    ['up up up', 2, 'up', 'up', 'ok'],
    ['up down up', 2, 'up', 'up', 'locations-partial'],
    ['up down unknown', 2, 'up', 'up', 'locations-partial'],
    ['up down down', 2, 'up', 'down', 'down'],
    ['up down up', 1, 'up', 'down', 'down'],
    ['unknown down unknown', 2, 'up', 'unknown', 'locations-undecided'],
    ['unknown unknown', 1, 'up', 'unknown', 'locations-silent'],
    ['up degraded up', 2, 'up', 'up', 'ok'],
    ['up degraded degraded', 2, 'up', 'degraded', 'slow'],
    ['up down unknown', 2, 'down', 'unknown', 'locations-undecided'],
    ['up down up', 2, 'down', 'up', 'locations-partial'],
    ['up pending pending', 2, 'down', undefined, undefined],
    ['pending pending', 2, 'up', undefined, undefined],
  ]) {
    it(`take ${before} to ${state ?? 'no change'} with ${states} and a quorum of ${quorum}`, () => {
      const outcome = count(states.split(' '), quorum, before);
      assert.deepEqual([outcome?.state, outcome?.code], [state, code]);
    });
  }

  it('need more than half of the locations, unless the monitor names a quorum', () => {
    const quorums = ['a', 'ab', 'abc', 'abcd'].map((names) => quorumOf({ locations: [...names] }));
    assert.deepEqual(quorums, [1, 2, 2, 3]);
    assert.equal(quorumOf({ locations: [...'abc'], quorum: 1 }), 1);
  });

  it('do without a revoked agent, and not without a silent one', () => {
    const places = (code) => [
      ...placesOf(['down']),
      { location: 'b', state: 'unknown', code, reason: 'Away' },
    ];
    for (const quorum of [undefined, 2]) {
      const stateWith = (code) =>
        countVotes(places(code), quorumOf({ locations: [...'ab'], quorum }, places(code)), { state: 'up' })
          .state;
      assert.deepEqual([stateWith(REVOKED), stateWith(undefined)], ['down', 'unknown']);
    }
  });

  it('date an outage from the failure that made up the quorum, and name who saw it', () => {
    const { since, reason } = count(['down', 'down', 'down'], 2);
    assert.deepEqual([since, reason], [new Date(9), 'Is down (from a, b, c)']);
  });

  it('say down exactly with a quorum, and up only if some place does', () => {
    const state = fc.constantFrom('up', 'degraded', 'down', 'unknown', 'pending');
    const property = fc.property(
      fc.array(state, { minLength: 1, maxLength: 7 }),
      fc.nat(),
      state,
      (states, number, before) => {
        const quorum = (number % states.length) + 1;
        const outcome = count(states, quorum, before);
        assert.equal(outcome?.state === 'down', states.filter((each) => each === 'down').length >= quorum);
        if (['up', 'degraded'].includes(outcome?.state))
          assert.ok(states.includes('up') || states.includes('degraded'));
      },
    );
    fc.assert(property, { seed: 9, numRuns: 1000 });
  });
});

describe('an agent', () => {
  it('keeps only the newest of its backlog, and gives nothing up before it is delivered', () => {
    let dropped = 0;
    const outgoing = new Outgoing((count) => (dropped += count), 100);
    for (let time = 0; time < 1000; time++) outgoing.addCheck('shop', result('up', time));
    const parcel = outgoing.pack();
    assert.equal(outgoing.pack().checks, parcel.checks);
    const times = JSON.parse(parcel.checks).map(({ fired }) => Date.parse(fired));
    assert.deepEqual([times.length + dropped, times.at(-1), times.length <= 100], [1000, 999, true]);
    outgoing.addCheck('shop', result('up', 1000));
    parcel.delivered();
    assert.equal(outgoing.backlog, 1);
  });

  it('leaves a certificate to the server’s clock when its own is wrong', () => {
    const judge = (state, code, daysLeft, clockError) => {
      const check = result(state, 100 * DAY, {
        code,
        certificate: { expires: new Date((100 + daysLeft) * DAY) },
      });
      correctForClock(check, {}, clockError);
      return check.state;
    };
    assert.equal(judge('down', 'certificate-expired', 5, 10 * DAY), 'unknown');
    assert.equal(judge('down', 'certificate-not-yet-valid', 5, -90 * DAY), 'unknown');
    assert.equal(judge('up', 'ok', -5, -10 * DAY), 'down');
    assert.equal(judge('down', 'certificate-not-yet-valid', 5, 0), 'down');
  });
});
