import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { WaitingRoom } from '../../imports/jobs/waiting-room';

/** `enter` takes names such as "a1", whose letter is the caller. Each piece of work lasts until `finish`. */
function room(limits) {
  const waitingRoom = new WaitingRoom({
    noun: 'reads',
    atOnce: 1,
    atOnceForEach: 1,
    waitingForEach: 9,
    ...limits,
  });
  const started = new Map();
  const enter = (name) =>
    waitingRoom
      .run(name[0], () => new Promise((resolve, reject) => started.set(name, { resolve, reject })))
      .catch((error) => error);
  async function finish(name, how = 'resolve') {
    await nextTurn();
    started.get(name)[how]();
    await nextTurn();
  }
  return { enter, finish, order: () => [...started.keys()].join(' ') };
}

describe('a waiting room', () => {
  it('lets callers take turns, whether their work succeeds or fails', async () => {
    const { enter, finish, order } = room({});
    ['a1', 'a2', 'a3', 'b1', 'c1', 'b2'].forEach(enter);
    await finish('a1', 'reject');
    assert.equal(order(), 'a1 b1');
    for (const name of ['b1', 'c1', 'a2', 'b2', 'a3']) await finish(name);
    assert.equal(order(), 'a1 b1 c1 a2 b2 a3');
  });

  it('keeps a place for others, and refuses a caller whose line is full', async () => {
    const { enter, finish, order } = room({ atOnce: 3, atOnceForEach: 2, waitingForEach: 1 });
    ['a1', 'a2', 'a3', 'b1', 'c1'].forEach(enter);
    assert.equal((await enter('a4')).code, 'too-many-requests');
    await finish('b1');
    assert.equal(order(), 'a1 a2 b1 c1');
    await finish('a1');
    assert.equal(order(), 'a1 a2 b1 c1 a3');
  });

  it('never runs work that it has given up on', async () => {
    const { enter, finish, order } = room({ patienceMs: 1 });
    void enter('a1');
    assert.equal((await enter('b1')).code, 'unavailable');
    await finish('a1');
    void enter('b2');
    await finish('b2');
    assert.equal(order(), 'a1 b2');
  });
});
