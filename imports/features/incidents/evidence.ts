import { z } from 'zod';
import { id } from '../../core/values';
import { publication } from '../../api/definition';

/** The check that confirmed an incident's outage, and the last good one before it. */
export const one = publication({
  role: 'viewer',
  schema: z.strictObject({ incidentId: id }),
  load: ({ incidentId }, { store }) =>
    store.evidence.find({ _id: incidentId, failed: { $exists: true } }).toArray(),
});
