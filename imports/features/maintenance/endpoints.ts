import type { z } from 'zod';
import { nothing } from '../../api/arguments';
import { publication } from '../../api/definition';
import { findThings, revisionOf } from '../../api/things/kind';
import { methodsOf } from '../../api/things/methods';
import { currentOrNext, type maintenanceSchema, type MaintenanceWindow } from '../../core/maintenance';
import { maintenanceKind } from './kind';

export const { fields, create, update, remove, get, uses } = methodsOf<
  z.input<typeof maintenanceSchema>,
  MaintenanceWindow
>(maintenanceKind);

/** `next` is the occurrence that is under way or comes next. */
export const list = publication({
  summary: 'List the maintenance windows',
  gives: '{_id, revision, title, monitors, tags, start, duration, repeat, active, next?}',
  role: 'viewer',
  schema: nothing,
  async load(_, { store }) {
    const now = Date.now();
    return (await findThings(store, maintenanceKind)).map((window) => {
      const period = currentOrNext(window, now);
      return {
        ...window,
        revision: revisionOf(window),
        next: period && { from: new Date(period.from), to: new Date(period.to) },
        active: period !== undefined && period.from <= now,
      };
    });
  },
});
