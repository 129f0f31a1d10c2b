import assert from 'node:assert/strict';
import fc from 'fast-check';
import { overwrite } from '../../imports/core/overwrite';

describe('overwriting a copy', () => {
  it('gives the newest value, in its order, and changes none that it was given', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(1, 2.5, 'a', '', null),
        fc.array(tie('value'), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom('0', 'a', 'b', '__proto__'), tie('value'), { noNullPrototype: true }),
      ),
    }));
    const property = fc.property(fc.array(value, { minLength: 2 }), (values) => {
      const texts = values.map((each) => JSON.stringify(each));
      let copy;
      for (const [index, each] of values.entries()) {
        copy = overwrite(copy, each);
        assert.equal(JSON.stringify(copy), texts[index]);
      }
      assert.deepEqual(
        values.map((each) => JSON.stringify(each)),
        texts,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('keeps the objects of an earlier copy that has the same shape', () => {
    const earlier = overwrite(undefined, { hops: [{ time: 1 }] });
    const [hop] = earlier.hops;
    assert.equal(overwrite(earlier, { hops: [{ time: 2 }] }), earlier);
    assert.deepEqual(hop, { time: 2 });
  });
});
