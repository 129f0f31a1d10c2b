import type { Context } from '../../api/definition';
import { Refusal } from '../../core/errors';
import type { ReportDocument } from '../../db/documents/reports';
import { countMonitors } from './gather';

const MAX_WAITING = 50;

/** Queues a report that a user asks for, unless it would have nothing to say. */
export async function enqueue({ store, user }: Context, report: ReportDocument): Promise<{ _id: string }> {
  await countMonitors(store, report, { from: report.from.getTime(), to: report.to.getTime() });
  if ((await store.reports.countDocuments({ dueAt: { $exists: true } })) >= MAX_WAITING)
    throw new Refusal('too-many-requests', `${MAX_WAITING} reports are waiting to be made. Try again later.`);
  await store.reports.insertOne({ ...report, by: user.username });
  return { _id: report._id };
}
