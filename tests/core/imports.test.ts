import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { findCycle } from '../../imports/core/cycles';
import { PROJECT } from '../support/cli';

function importGraph() {
  const files = new Set(
    ['imports', 'server', 'cli', 'standalone']
      .flatMap((top) =>
        fs.readdirSync(path.join(PROJECT, top), { recursive: true }).map((name) => path.join(top, name)),
      )
      .filter((file) => /\.(tsx?|mjs)$/.test(file)),
  );
  const importsOf = (file) =>
    [...fs.readFileSync(path.join(PROJECT, file), 'utf8').matchAll(/(?:from |import\(?) ?'(\.[^']*)'/g)]
      .flatMap(([, name]) => ['', '.ts', '.tsx', '/index.ts'].map((ending) => name + ending))
      .map((name) => path.join(path.dirname(file), name))
      .filter((other) => files.has(other));
  return new Map([...files].map((file) => [file, importsOf(file)]));
}

describe('the source', () => {
  it('has no cycle of imports, not even of types', () => {
    const graph = importGraph();
    assert.ok(graph.get(path.join('server', 'main.ts')).length > 0);
    for (const file of graph.keys()) {
      const cycle = findCycle(file, (each) => graph.get(each));
      assert.ok(!cycle, cycle?.join(' → '));
    }
  });
});
