// Holds both runtimes to the replies that Meteor's bundle gave. With RECORD=1, under Meteor, it records them anew.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { WebSocket } from 'ws';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { until } from '../support/wait';
import { ADMIN, startPerseid } from './perseid';
import { ROOT, UNDER_METEOR } from './processes';

const RECORDING = path.join(ROOT, 'tests/system/ddp-exchange.json');
const BARRIER = { msg: 'unsub', id: 'barrier' };

const call = (method, ...params) => ({ msg: 'method', id: method, method, params });
const subscribe = (id, name, ...params) => ({ msg: 'sub', id, name, params });
const login = (password) => call('login', { user: { username: ADMIN.username }, password });

/** Ids and tokens are numbered as they appear, and dates lose their time. */
function normalise(exchange) {
  const seen = [];
  return JSON.parse(JSON.stringify(exchange), (key, value) => {
    if (key === '$date') return 0;
    if (typeof value !== 'string' || !/^[\w-]{17,}$/.test(value)) return value;
    if (!seen.includes(value)) seen.push(value);
    return `<${seen.indexOf(value) + 1}>`;
  });
}

async function openSocket(root, exchange) {
  const socket = new WebSocket(`${root.replace(/^http/, 'ws')}/websocket`);
  afterTest(() => socket.terminate());
  const [received, ownUser] = [[], []];
  socket.on('message', (data) => {
    const message = JSON.parse(String(data));
    // Meteor publishes the user's own document in the background, so its place among the replies varies.
    (message.collection === 'users' ? ownUser : received).push(message);
  });
  await once(socket, 'open');
  const send = (message) => socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  const has = (kind) => received.some(({ msg }) => msg === kind);
  let isConnected = false;

  /** Once connected, the answer to a message that is handled later shows that no more replies are coming. */
  async function say(message) {
    send(message);
    await until(() => received.length > 0 && has('updated') === has('result'));
    if ((isConnected ||= has('connected'))) {
      send(BARRIER);
      await until(() => received.at(-1).id === BARRIER.id);
      received.pop();
    }
    exchange.push({ sent: message, replies: received.splice(0) });
    return exchange.at(-1).replies.find(({ msg }) => msg === 'result')?.result;
  }
  return { say, ownUser };
}

async function talkNonsense(say) {
  for (const text of ['{', 'null', '7', '[]', '{}']) await say(text);
  await say({ msg: 'what' });
  await say({ msg: 'connect', version: '1', support: ['1'] });
  await say({ msg: 'method', id: 1, method: 'login' });
  await say({ msg: 'method', id: 'a', method: 'login', params: {} });
  await say({ msg: 'sub', id: 'a' });
  await say({ msg: 'unsub', id: 'none' });
  await say(call('none'));
  await say(subscribe('a', 'none'));
}

async function editWhileSubscribed(say) {
  const channel = await say(
    call('channels.create', { name: 'Hook', type: 'slack', url: 'http://127.0.0.1:1' }),
  );
  const policy = { name: 'Day', steps: [{ channels: [channel._id] }] };
  await say(call('policies.create', { ...policy, name: 7 }));
  const { _id } = await say(call('policies.create', policy));
  await say(subscribe('first', 'policies.list'));
  await say(subscribe('second', 'policies.list'));
  await say(call('policies.update', { _id, name: 'Nächte' }));
  await say(call('policies.remove', await say(call('policies.create', policy))));
  await say({ msg: 'unsub', id: 'first' });
  await say({ msg: 'unsub', id: 'second' });
}

describe('a recorded DDP exchange', () => {
  cleanUpAfterEach();

  it('gets the replies that Meteor gave', async () => {
    const perseid = await startPerseid({ settings: {} });
    afterTest(() => perseid.stop());
    const exchange = [];
    for (const versions of [{ version: '2', support: ['2', '1'] }, { version: '1' }])
      await (await openSocket(perseid.root, exchange)).say({ msg: 'connect', ...versions });

    const { say, ownUser } = await openSocket(perseid.root, exchange);
    await say({ msg: 'ping' });
    await say({ msg: 'connect', version: '1', support: ['1', 'pre2', 'pre1'] });
    await say({ msg: 'ping' });
    await say({ msg: 'ping', id: 'a' });
    await talkNonsense(say);
    await say(call('policies.create', {}));
    await say(subscribe('early', 'policies.list'));
    await say(call('login', {}));
    await say(login('wrong'));
    const { token } = await say(login(ADMIN.password));
    await editWhileSubscribed(say);
    await say(call('logout'));
    await say(call('login', { resume: token }));
    await say(call('createUser', { username: 'other', password: 'any' }));

    const seen = normalise([...exchange, { ownUser }]);
    if (process.env.RECORD && UNDER_METEOR) fs.writeFileSync(RECORDING, JSON.stringify(seen));
    assert.deepEqual(seen, JSON.parse(fs.readFileSync(RECORDING, 'utf8')));
  });
});
