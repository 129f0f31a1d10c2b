import assert from 'node:assert/strict';
import { privateStore } from '../support/store';

describe('a query that fits several indexes', () => {
  it('is answered, however many documents it must look at', async () => {
    const { store, release } = await privateStore();
    try {
      const names = Array.from({ length: 20_000 }, (_, index) => `monitor ${index}`);
      await store.monitors.insertMany(names.map((_id) => ({ _id, shelf: 'active', searchText: _id })));
      const found = store.monitors.find(
        { shelf: 'active', searchText: /19999/ },
        { sort: { rank: 1, sortName: 1, _id: 1 }, limit: 50 },
      );
      assert.equal((await found.toArray()).length, 1);
    } finally {
      release();
    }
  });
});
