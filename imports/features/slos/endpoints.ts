import { publication } from '../../api/definition';
import { findThings, revisionOf, settingsOf } from '../../api/things/kind';
import { methodsOf } from '../../api/things/methods';
import { sloKind } from './kind';

export const { fields, create, update, remove, get, uses } = methodsOf(sloKind);

/** The standing is worked out every ten seconds or so. */
export const list = publication({
  summary: 'List the SLOs with their standing',
  gives: '{_id, revision, name, target, window, monitors, tags, standing?}',
  role: 'viewer',
  load: async (_, { store }) =>
    (await findThings(store, sloKind)).map((slo) => ({
      _id: slo._id,
      revision: revisionOf(slo),
      ...settingsOf(sloKind, slo),
      standing: slo.standing,
    })),
});
