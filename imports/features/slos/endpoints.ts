import type { z } from 'zod';
import { nothing } from '../../api/arguments';
import { publication } from '../../api/definition';
import { findThings, revisionOf, settingsOf } from '../../api/things/kind';
import { methodsOf } from '../../api/things/methods';
import type { Slo, sloSchema } from '../../core/slo';
import { sloKind } from './kind';

export const { fields, create, update, remove, get, uses } = methodsOf<z.input<typeof sloSchema>, Slo>(
  sloKind,
);

/** The standing is worked out every ten seconds or so. */
export const list = publication({
  summary: 'List the SLOs with their standing',
  gives: '{_id, revision, name, target, window, monitors, tags, standing?}',
  role: 'viewer',
  schema: nothing,
  load: async (_, { store }) =>
    (await findThings(store, sloKind)).map((slo) => ({
      _id: slo._id,
      revision: revisionOf(slo),
      ...settingsOf(sloKind, slo),
      standing: slo.standing,
    })),
});
