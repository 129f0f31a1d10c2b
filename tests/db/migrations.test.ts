import assert from 'node:assert/strict';
import fc from 'fast-check';
import { FORMAT_VERSION } from '../../imports/db/documents';
import { migrate } from '../../imports/db/migrations/migrate';
import { STEPS } from '../../imports/db/migrations/steps';
import { prepareDatabase } from '../../imports/db/open';
import { withFaults } from '../support/faults';
import { privateStore } from '../support/store';
import { until } from '../support/wait';

const QUICK = { leaseMs: 300 };

describe('migrations', () => {
  let store, release, runs;
  before(async () => ({ store, release } = await privateStore()));
  after(() => release());
  beforeEach(() => (runs = []));

  const format = () => store.meta.findOne({ _id: 'format' }, { projection: { _id: 0 } });
  const setFormat = (fields) => store.meta.replaceOne({ _id: 'format' }, fields, { upsert: true });
  const step = (to, work = async (_signal) => {}) => ({
    to,
    title: `Step ${to}`,
    async run(_store, signal) {
      runs.push(to);
      await work(signal);
    },
  });

  /** A store whose writes all fail while `life.isOver`, as those of a frozen process do not come. */
  function mortalStore() {
    const life = { isOver: false };
    return { mortal: withFaults(store, () => life.isOver && 'before'), life };
  }

  it('has a step for each format after the first', () => {
    assert.deepEqual(
      [1, ...STEPS.map(({ to }) => to)],
      Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1),
    );
  });

  it('refuses a list with a gap', () => assert.rejects(migrate(store, [step(3)]), /must lead to format 2/));

  it('gives a new database the newest format and runs nothing, however many start on it', async () => {
    await store.meta.deleteMany({});
    await Promise.all([1, 2, 3].map(() => migrate(store, [step(2), step(3)])));
    assert.deepEqual([await format(), runs], [{ version: 3 }, []]);
  });

  it('runs the missing steps in order, once, and says so', async () => {
    await setFormat({ version: 2 });
    const [said, versions] = [[], []];
    const steps = [2, 3, 4].map((to) => step(to, async () => versions.push((await format()).version)));
    await migrate(store, steps, { report: (sentence) => said.push(sentence) });
    await migrate(store, steps);
    assert.deepEqual([await format(), runs, versions], [{ version: 4 }, [3, 4], [2.5, 3.5]]);
    assert.deepEqual(
      said,
      [3, 4].map((to) => `Upgrading the database to format ${to}: Step ${to}`),
    );
  });

  it('lets one of several servers run a step that outlasts the lease, while the others wait', async () => {
    await setFormat({ version: 1 });
    const steps = [step(2, () => until(async () => (await format()).lock.beat > 12)), step(3)];
    const servers = [1, 2, 3].map(() => migrate(store, steps, { leaseMs: 1000 }).then(format));
    for (const { version } of await Promise.all(servers)) assert.equal(version, 3);
    assert.deepEqual(runs, [2, 3]);
  });

  it('keeps what is done when a step fails, shuts out the release before, and tries again', async () => {
    await setFormat({ version: 1 });
    const failing = step(3, () => Promise.reject(new Error('The disk is full')));
    await assert.rejects(migrate(store, [step(2), failing]), /format 3 \(Step 3\) failed.*The disk is full/);
    assert.deepEqual(await format(), { version: 2.5 });
    await assert.rejects(migrate(store, [step(2)]), /has format 3, and this release reads format 2/);
    await migrate(store, [step(2), step(3)]);
    assert.deepEqual([await format(), runs], [{ version: 3 }, [2, 3, 3]]);
  });

  it('takes over from a server that is killed at any write, and repeats at most the step it was in', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 0, max: 5 }), async (survived) => {
        runs = [];
        await setFormat({ version: 1 });
        let writes = 0;
        const dying = withFaults(store, () => writes++ >= survived && 'before');
        await migrate(dying, [step(2), step(3)]).catch(() => {});
        await migrate(store, [step(2), step(3)], { leaseMs: 100 });
        assert.equal((await format()).version, 3);
        assert.match(runs.join(''), /^(23|223|233)$/);
      }),
      { seed: 7, numRuns: 8, examples: [[0], [1], [2], [3], [4], [5]] },
    ));

  it('stops a holder that comes back after another has taken over, and lets it record nothing', async () => {
    await setFormat({ version: 1 });
    const { mortal, life } = mortalStore();
    const frozen = step(2, async (signal) => {
      life.isOver = true;
      await until(() => signal.aborted);
    });
    const first = migrate(mortal, [frozen, step(3)], QUICK);
    await until(() => life.isOver);
    await migrate(store, [step(2), step(3)], QUICK);
    life.isOver = false;
    await first;
    assert.deepEqual([await format(), runs], [{ version: 3 }, [2, 2, 3]]);
  });

  for (const [what, fields, message] of [
    ['of a later format', { version: FORMAT_VERSION + 1 }, /Use a later Perseid/],
    ['that a later release is upgrading', { version: FORMAT_VERSION + 0.5 }, /Use a later Perseid/],
    ['whose restore is unfinished', { restoring: [] }, /A restore into this database has not finished/],
    ['with a format that is no number', { version: 'one' }, /not one of Perseid’s/],
  ]) {
    it(`only reads a database ${what}`, async () => {
      await setFormat(fields);
      const readOnly = { collection: () => ({ findOne: (filter) => store.meta.findOne(filter) }) };
      await assert.rejects(prepareDatabase(readOnly), message);
    });
  }
});
