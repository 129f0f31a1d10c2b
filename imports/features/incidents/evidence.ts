import { z } from 'zod';
import { publication } from '../../api/definition';
import { id } from '../../core/values';

export const one = publication({
  summary: 'Read the check that confirmed an outage, and the last good one',
  gives: '{_id, at, failed?, good?}',
  role: 'viewer',
  schema: z.strictObject({ incidentId: id }),
  async load({ incidentId: _id }, { store }) {
    const found = await store.evidence.findOne({
      $or: [{ _id }, { outageId: _id }],
      failed: { $exists: true },
    });
    return found ? [{ ...found, _id }] : [];
  },
});
