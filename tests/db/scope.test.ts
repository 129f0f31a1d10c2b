import assert from 'node:assert/strict';
import { loadPublication } from '../../imports/api/gate';
import { within } from '../../imports/db/scope';
import { endpoints } from '../../imports/features';
import { useInstall } from '../api/config/installs';

const job = (group) => ({ name: group, type: 'heartbeat', period: '1h', group, tags: [group] });
const SCOPE = { monitors: { field: 'config.group', oneOf: ['ours'] } };

describe('a scope', () => {
  const install = useInstall();
  let context, monitors;
  beforeEach(async () => {
    await install.apply({
      monitors: { mine: job('ours'), hidden: { ...job('theirs'), dependsOn: ['mine'] } },
    });
    context = { ...install.context, store: within(install.context.store, SCOPE) };
    ({ monitors } = context.store);
  });
  const call = (name, argument) =>
    endpoints.get(name).run(endpoints.get(name).schema.parse(argument), context);

  it('limits every read and every write of a repository', async () => {
    const before = await install.monitor('hidden');
    const [filter, update] = [{ _id: 'hidden' }, { $set: { rank: 9 } }];
    for (const cursor of [monitors.find(), monitors.aggregate([{ $project: { _id: 1 } }])])
      assert.deepEqual(
        (await cursor.toArray()).map(({ _id }) => _id),
        ['mine'],
      );
    assert.deepEqual(
      [
        await monitors.distinct('_id'),
        await monitors.countDocuments(),
        await monitors.estimatedDocumentCount(),
      ],
      [['mine'], 1, 1],
    );
    for (const name of ['findOne', 'findOneAndDelete']) assert.equal(await monitors[name](filter), null);
    for (const name of ['updateOne', 'updateMany', 'findOneAndUpdate']) await monitors[name](filter, update);
    for (const name of ['deleteOne', 'deleteMany']) await monitors[name](filter);
    await monitors.replaceOne(filter, {});
    await monitors.bulkWrite([{ updateOne: { filter, update } }, { deleteOne: { filter } }]);
    assert.deepEqual(await install.monitor('hidden'), before);

    const document = { _id: 'new', config: { group: 'theirs' } };
    for (const inserting of [
      () => monitors.insertOne(document),
      () => monitors.insertMany([document]),
      () => monitors.bulkWrite([{ insertOne: { document } }]),
    ])
      await assert.rejects(inserting, { code: 'forbidden' });
    await monitors.insertOne({ _id: 'new', config: { group: 'ours' } });
    assert.deepEqual(
      await within(context.store, { monitors: { field: '_id', oneOf: ['new', 'hidden'] } }).monitors.distinct(
        '_id',
      ),
      ['new'],
    );
  });

  it('is all that a publication or a reading method sees', async () => {
    let showing = 0;
    for (const [name, endpoint] of endpoints) {
      const argument = [{}, { monitorId: 'hidden' }, { _id: 'hidden' }]
        .map((each) => endpoint.schema.safeParse(each).data)
        .find(Boolean);
      if (!argument || !(endpoint.kind === 'publication' || endpoint.readOnly) || name.endsWith('.test'))
        continue;
      const reading =
        endpoint.kind === 'method'
          ? endpoint.run(argument, context)
          : loadPublication(endpoint, argument, context);
      const text = JSON.stringify(
        await reading.catch((error) => (assert.equal(error.code, 'not-found', name), null)),
      );
      assert.doesNotMatch(text, /"hidden"|"theirs"/, name);
      if (/"mine"|"ours"/.test(text)) showing++;
    }
    assert.ok(showing >= 6, `Only ${showing} showed the monitor that is in scope`);
  });

  it('keeps an edit from touching, naming or making what lies outside, but not from cleaning up there', async () => {
    await assert.rejects(call('monitors.update', { _id: 'hidden', name: 'Mine now' }), { code: 'not-found' });
    await assert.rejects(call('slos.create', { name: 'Theirs', target: 99, monitors: ['hidden'] }), {
      code: 'invalid',
    });
    await assert.rejects(call('monitors.create', job('theirs')), { code: 'forbidden' });
    assert.deepEqual(await call('monitors.uses', { _id: 'mine' }), []);
    await call('monitors.remove', { _id: 'mine' });
    assert.deepEqual((await install.monitor('hidden')).config.dependsOn, []);
  });
});
