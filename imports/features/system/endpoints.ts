import { nothing } from '../../api/arguments';
import { publication } from '../../api/definition';
import { fractionOf } from '../../engine/cluster/parts';
import { DUTIES } from '../../jobs/table';

/** Ticks without the database, so a page can tell a quiet system from a frozen server or a dead engine. */
export const health = publication({
  role: 'viewer',
  schema: nothing,
  load: async (_, { isHealthy, engine }) => [
    { _id: 'health', healthy: isHealthy(), warnings: engine?.warnings() ?? [], now: new Date() },
  ],
});

/** Each server of this database, with its share of the work and its lag. */
export const servers = publication({
  role: 'viewer',
  schema: nothing,
  load: async (_, { roster }) =>
    roster.servers.map(({ vitals: { parts, ...vitals }, relaysStirs: _, ...server }) => ({
      ...server,
      ...vitals,
      /** From 0 to 1. */
      share: fractionOf(parts),
      duties: DUTIES.filter((duty) => parts.includes(duty)),
    })),
});
