import { z } from 'zod';
import { id } from '../../core/values';
import { MAX_ROWS, paging } from '../arguments';
import { publication } from '../definition';

/** Newest first. */
export const list = publication({
  summary: 'Read the audit log, newest first',
  gives: '{_id, at, by, via?, address, action, subject?, changes}',
  role: 'admin',
  schema: z.strictObject({ by: z.string().max(100).optional(), subjectId: id.optional(), ...paging }),
  load: ({ by, subjectId, skip, limit }, { store }) =>
    store.audit
      .find(
        { ...(by && { by }), ...(subjectId && { 'subject._id': subjectId }) },
        { sort: { at: -1 }, skip, limit: Math.min(limit, MAX_ROWS) },
      )
      .toArray(),
});
