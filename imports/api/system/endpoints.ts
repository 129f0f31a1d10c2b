import { nothing } from '../arguments';
import { publication } from '../definition';

/** Ticks without the database, so a page can tell a quiet system from a frozen server or a dead engine. */
export const health = publication({
  role: 'viewer',
  schema: nothing,
  load: async (_, { isHealthy }) => [{ _id: 'health', healthy: isHealthy(), now: new Date() }],
});
