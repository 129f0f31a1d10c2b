// What operators tell the public of an incident. It is stored apart from the incident, which no page reads.
import { z } from 'zod';
import { invalid, Refusal } from '../../core/errors';
import { updateSchema } from '../../core/status-pages/schema';
import { quote } from '../../core/text';
import { id } from '../../core/values';
import { newId } from '../../db/ids';
import { createMutex } from '../../jobs/mutex';
import type { NoticeDocument } from '../../db/documents/status-pages';
import type { Store } from '../../db/store';
import { found } from '../../api/arguments';
import { method, publication } from '../../api/definition';
import type { Services } from '../../api/services';

const MAX_UPDATES = 100;
const DEFAULT_TITLE = 'Service disruption';

const oneEditAtATime = createMutex();

async function requirePages(store: Store, pages: string[]): Promise<string[]> {
  const existing = await store.statusPages.distinct('_id', { _id: { $in: pages } });
  const missing = pages.find((page) => !existing.includes(page));
  if (missing !== undefined)
    throw invalid({ pages: `There is no status page with the id ${quote(missing)}` });
  return existing;
}

async function pagesShowing(store: Store, monitorId?: string): Promise<string[]> {
  return monitorId ? store.statusPages.distinct('_id', { 'config.monitors.monitorId': monitorId }) : [];
}

async function save(
  { store, statusPages }: Services,
  { _id, ...notice }: Omit<NoticeDocument, 'open' | 'updatedAt'>,
): Promise<void> {
  const last = notice.updates.at(-1);
  if (last) {
    const derived = { open: last.status !== 'resolved', updatedAt: last.at };
    await store.notices.replaceOne({ _id }, { ...notice, ...derived }, { upsert: true });
  } else {
    await store.notices.deleteOne({ _id });
  }
  await statusPages.announceEdit();
}

export const create = method({
  role: 'operator',
  perMinute: 300,
  schema: updateSchema,
  run: ({ incidentId: _id, status, body, title, pages }, context) =>
    oneEditAtATime(async () => {
      const { store, user } = context;
      const { monitorId } = found(
        await store.incidents.findOne({ _id }, { projection: { monitorId: 1 } }),
        'incident',
      );
      const stored = await store.notices.findOne({ _id });
      const earlier = stored?.updates ?? [];
      if (earlier.length >= MAX_UPDATES)
        throw new Refusal('too-large', `An incident can have ${MAX_UPDATES} public updates`);
      const chosen = pages
        ? await requirePages(store, pages)
        : (stored?.pages ?? (await pagesShowing(store, monitorId)));
      if (chosen.length === 0) throw invalid({ pages: 'Choose the status pages that show this' });
      const update = { id: newId(), at: new Date(), status, body, by: user.username };
      await save(context, {
        _id,
        title: title ?? stored?.title ?? DEFAULT_TITLE,
        pages: chosen,
        monitorId,
        updates: [...earlier, update],
      });
      return { _id: update.id };
    }),
});

/** Takes an update off the pages, and out of the mail that has not gone yet. */
export const remove = method({
  role: 'operator',
  schema: z.strictObject({ incidentId: id, _id: id }),
  run: ({ incidentId, _id }, context) =>
    oneEditAtATime(async () => {
      const notice = found(
        await context.store.notices.findOne({ _id: incidentId, 'updates.id': _id }),
        'update',
      );
      await save(context, { ...notice, updates: notice.updates.filter((update) => update.id !== _id) });
      return { _id };
    }),
});

export const ofIncident = publication({
  role: 'viewer',
  schema: z.strictObject({ incidentId: id }),
  load: ({ incidentId }, { store }) => store.notices.find({ _id: incidentId }).toArray(),
});
