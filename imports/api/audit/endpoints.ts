import { z } from 'zod';
import { id, wholeNumber } from '../../core/values';
import { publication } from '../definition';

const MAX_ROWS = 200;

/** Newest first. */
export const list = publication({
  summary: 'Read the audit log, newest first',
  gives: '{_id, at, by, via?, address, action, subject?, changes}',
  role: 'admin',
  schema: z.strictObject({
    by: z.string().max(100).optional(),
    subjectId: id.optional(),
    skip: wholeNumber(0, 1_000_000).default(0),
    limit: wholeNumber(1, Number.MAX_SAFE_INTEGER).default(50),
  }),
  load: ({ by, subjectId, skip, limit }, { store }) =>
    store.audit
      .find(
        { ...(by && { by }), ...(subjectId && { 'subject._id': subjectId }) },
        { sort: { at: -1 }, skip, limit: Math.min(limit, MAX_ROWS) },
      )
      .toArray(),
});
