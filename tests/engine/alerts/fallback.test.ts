import assert from 'node:assert/strict';
import { HOUR, MINUTE } from '../../../imports/core/duration';
import { methodsOf } from '../../../imports/api/things/methods';
import { unknownWatch } from '../../../imports/engine/alerts/blind-spots';
import { channelKind } from '../../../imports/features/channels/kind';
import { InjectedFault, withFaults } from '../../support/faults';
import { silentLog } from '../../support/store';
import { REFUSED, SENT, worlds } from './world';

const AWAY = { ...REFUSED, afterMs: HOUR };
const REJECTED = { result: 'permanent', answer: '400' };
const { update, remove } = methodsOf(channelKind);

describe('a fall-back', () => {
  const newWorld = worlds();
  let world, hook, spare, shop, context;
  beforeEach(async () => {
    world = await newWorld();
    spare = await world.channel();
    hook = await world.channel({ fallback: spare._id });
    shop = await world.monitor([hook]);
    context = { ...world, kinds: [channelKind], log: silentLog, user: { username: 'ada' } };
  });
  const tellAlso = ({ _id }) =>
    world.store.monitors.updateOne({ _id: shop }, { $push: { 'config.channels': _id } });

  it('hears the end of a trouble after the channel that handed it over is deleted', async () => {
    hook.reply = AWAY;
    await world.see(shop, 'down');
    await remove.run({ _id: hook._id }, context);
    await world.see(shop, 'up');
    assert.deepEqual(spare.types(), ['monitor.down', 'monitor.up']);
  });

  it('hears the end after it is replaced, and its successor gets what waits', async () => {
    const successor = await world.channel();
    hook.reply = AWAY;
    await world.see(shop, 'down');
    await update.run({ _id: hook._id, fallback: successor._id }, context);
    await world.see(shop, 'up');
    for (const channel of [spare, successor])
      assert.deepEqual(channel.types(), ['monitor.down', 'monitor.up']);
  });

  it('hears the end of one outage before it is told of the next in its own right', async () => {
    hook.reply = REJECTED;
    await world.see(shop, 'down');
    await world.store.channels.updateOne({ _id: hook._id }, { $set: { failures: 0 } });
    hook.reply = REFUSED;
    await world.see(shop, 'up');
    await tellAlso(spare);
    await world.see(shop, 'down');
    assert.deepEqual(spare.types(), ['monitor.down', 'monitor.up', 'monitor.down']);
  });

  it('is not handed a finished outage after it has heard that the monitor is down again', async () => {
    hook.reply = REFUSED;
    await world.see(shop, 'down up');
    await tellAlso(spare);
    await world.see(shop, 'down');
    await world.wait(MINUTE);
    assert.deepEqual([hook.attempts.length, spare.types()], [3, ['monitor.down']]);
  });

  it('hears the end at whichever write of the hand-over a server dies', async () => {
    for (let fatal = 0, hasDied = true; hasDied; fatal++) {
      const { store } = (world = await newWorld());
      spare = await world.channel();
      hook = await world.channel({ fallback: spare._id });
      world.channels = [];
      await world.see(await world.monitor([hook]), 'down up');
      let writes = 0;
      hook.reply = REJECTED;
      world.store = withFaults(store, () => writes++ === fatal && 'midway');
      await world.deliver(hook).catch((error) => assert.ok(error instanceof InjectedFault, error));
      hasDied = writes > fatal;
      Object.assign(world, { store, channels: [hook, spare] });
      hook.reply = SENT;
      await world.wait(MINUTE);
      assert.match(spare.types().join(), /^(monitor.down,monitor.up)?$/, `write ${fatal}`);
    }
  });

  it('is told of the unknown monitors of its channel, beside its own with the same cause', async () => {
    const round = unknownWatch(world);
    hook.reply = AWAY;
    await world.see([shop, await world.monitor([spare], { name: 'Till' })], 'unknown');
    world.time += 10 * MINUTE;
    await round();
    await world.settle();
    assert.deepEqual(
      spare.received.map(({ title }) => title),
      ['Till cannot be judged', 'Shop cannot be judged'],
    );
  });
});
