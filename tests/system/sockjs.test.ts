import assert from 'node:assert/strict';
import { call, CONNECT, deep, send, SOCKJS_CASES } from '../support/oversized';
import { until } from '../support/wait';
import { startPerseid } from './perseid';

describe('SockJS', () => {
  let perseid;
  before(async () => void (perseid = await startPerseid({ settings: {} })));
  after(() => perseid?.stop());

  for (const { name, prepare } of SOCKJS_CASES) it(`refuses (${name})`, () => prepare(perseid)());

  it('carries calls by polling, and refuses one that is too deep', async () => {
    const session = `${perseid.root}/sockjs/1/polling`;
    const post = async (message) =>
      assert.equal(await send(`${session}/xhr_send`, JSON.stringify([message])), '204 ');
    const receive = (wanted) => until(async () => wanted.test(await send(`${session}/xhr`, '')));
    await receive(/^200 o/);
    await post(CONNECT);
    await receive(/connected/);
    await post(call('monitors.create', deep()));
    await receive(/levels deep/);
    await post(call('monitors.create', '{}'));
    await receive(/Sign in first/);
  });
});
