import assert from 'node:assert/strict';
import { Claim } from '../../imports/jobs/queue';
import { privateStore } from '../support/store';

const RULES = { claimMs: 100, firstPauseMs: 10, maxPauseMs: 30, maxAttempts: 5 };

describe('a durable queue', () => {
  let database, queue;
  before(async () => (queue = (database = await privateStore()).store.subscriberMails));
  beforeEach(() => database.clear());
  after(() => database.release());
  const take = (time, rules = RULES) => Claim.take(queue, rules, new Date(time));
  const item = (time) => ({ dueAt: new Date(time), attempts: 0 });

  it('gives each item that is due to one taker, the longest due first', async () => {
    await queue.insertMany([2, 1, 50].map((time) => ({ _id: `at ${time}`, ...item(time) })));
    assert.equal((await take(10)).document._id, 'at 1');
    const claims = await Promise.all([take(10), take(10), take(10)]);
    assert.deepEqual(
      claims.flatMap((claim) => claim?.document._id ?? []),
      ['at 2'],
    );
  });

  it('hands an item on when its claim runs out, and ignores the former holder from then on', async () => {
    const rules = { ...RULES, field: 'mail' };
    await queue.insertOne({ _id: 'a', mail: item(0) });
    const first = await take(0, rules);
    await first.renew(new Date(50), {});
    assert.equal(await take(149, rules), undefined);
    const second = await take(150, rules);
    await first.end({ $set: { by: 'first' } });
    assert.deepEqual([first.isLost, (await queue.findOne()).by], [true, undefined]);
    await second.end({ $set: { by: 'second' } });
    assert.deepEqual(await queue.findOne(), {
      _id: 'a',
      by: 'second',
      mail: { dueAt: new Date(250), attempts: 2 },
    });
  });

  it('doubles the pause up to the longest, and gives up after the last attempt or at the deadline', async () => {
    await queue.insertOne({ _id: 'a', ...item(0) });
    const claims = [];
    for (let attempt = 0; attempt < 5; attempt++) claims.push(await take(attempt * 100));
    const pauseOf = (claim, options?) => claim.retryAt(new Date(0), options)?.getTime();
    assert.deepEqual(
      claims.map((claim) => pauseOf(claim)),
      [10, 20, 30, 30, undefined],
    );
    const limits = [{ atLeastMs: 500 }, { atLeastMs: 500, deadline: 70 }, { deadline: 0 }];
    assert.deepEqual(
      limits.map((options) => pauseOf(claims[0], options)),
      [500, 70, undefined],
    );
  });
});
