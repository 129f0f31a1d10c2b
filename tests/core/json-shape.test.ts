import assert from 'node:assert/strict';
import fc from 'fast-check';
import { excessOf, MAX_DEPTH, outlineOf } from '../../imports/core/json-shape';

const SEEDED = { seed: 8, numRuns: 200 };
const isNested = (value) => typeof value === 'object' && value !== null;
const depthOf = (value) => (isNested(value) ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0);

describe('the shape of unparsed JSON', () => {
  it('is too deep exactly when the parsed value is', () => {
    const levels = fc.integer({ min: MAX_DEPTH - 4, max: MAX_DEPTH + 1 });
    const property = fc.property(fc.json({ maxDepth: 4 }), levels, (json, count) => {
      const text = '['.repeat(count) + json + ']'.repeat(count);
      assert.equal(Boolean(excessOf(text, 'It', Infinity)), depthOf(JSON.parse(text)) > MAX_DEPTH);
    });
    fc.assert(property, SEEDED);
  });

  it('may be as wide as the limits, and no wider', () => {
    const list = (length) => JSON.stringify(Array(length).fill(0));
    assert.equal(excessOf(list(100_000), 'It', 100_000), undefined);
    assert.match(excessOf(list(100_001), 'It', Infinity).message, /100,000 entries/);
    assert.match(excessOf(list(11), 'It', 10).message, /more than 10 values/);
  });

  it('has an outline with the plain members, wherever they stand', () => {
    const property = fc.property(fc.jsonValue(), fc.string(), fc.jsonValue(), (before, id, after) => {
      assert.deepEqual(outlineOf(JSON.stringify({ before: [before], id, after: { after } })), {
        before: null,
        id,
        after: null,
      });
    });
    fc.assert(property, SEEDED);
  });
});
