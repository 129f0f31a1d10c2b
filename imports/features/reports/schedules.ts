import type { z } from 'zod';
import { byId, found, nothing, withFieldsOf, type Changes } from '../../api/arguments';
import { CAPACITY } from '../../api/capacity';
import { method, publication } from '../../api/definition';
import { requireExisting } from '../../api/references';
import type { Services } from '../../api/services';
import { serverOf } from '../../channels/email/mail-server';
import { invalid, Refusal } from '../../core/errors';
import { describeFields } from '../../core/fields';
import { namedPeriod } from '../../core/reports/calendar';
import { firstPosition, positionFrom, scheduleSchema, type Schedule } from '../../core/reports/schedule';
import { validate } from '../../core/validate';
import { id } from '../../core/values';
import { newId } from '../../db/ids';
import { enqueue } from './enqueue';
import { NO_MAIL_SERVER } from './mail-rule';
import { mailConfigOf } from './mailer';
import { reportOf } from './queue';
import type { ReportRow } from './rows';

const MAX_SCHEDULES = CAPACITY.reportSchedules;

/** A mail that cannot go out is refused now, not found out about next month. */
async function check({ store, mail }: Services, schedule: Schedule): Promise<void> {
  const { monitors, recipients, channel } = schedule;
  await requireExisting(store, 'monitors', 'monitors', monitors);
  if (recipients.length === 0 && !channel) return;
  const config = await mailConfigOf(store, schedule);
  if (!config) throw invalid({ channel: 'Must be an email channel' });
  if (!serverOf(config, mail.url)) throw invalid({ channel: NO_MAIL_SERVER });
}

export const fields = method({
  role: 'admin',
  readOnly: true,
  schema: nothing,
  run: async () => describeFields(scheduleSchema),
});

export const create = method({
  role: 'admin',
  schema: scheduleSchema,
  async run(schedule, context) {
    const { reportSchedules } = context.store;
    await check(context, schedule);
    if ((await reportSchedules.countDocuments()) >= MAX_SCHEDULES)
      throw new Refusal('too-large', `There can be ${MAX_SCHEDULES} report schedules`);
    const _id = newId();
    await reportSchedules.insertOne({ _id, ...schedule, ...firstPosition(schedule, Date.now()) });
    return { _id };
  },
});

export const update = method({
  role: 'admin',
  schema: withFieldsOf<Changes<z.input<typeof scheduleSchema>>>()({ _id: id }),
  async run({ _id, ...changes }, context) {
    const { reportSchedules } = context.store;
    const { firstDay, ...stored } = found(
      await reportSchedules.findOne({ _id }, { projection: { _id: 0, dueAt: 0 } }),
      'report schedule',
    );
    const merged = Object.entries({ ...stored, ...changes }).filter(([, value]) => value !== null);
    const schedule = validate(scheduleSchema, Object.fromEntries(merged));
    await check(context, schedule);
    // Should this undo a step that the schedule took meanwhile, the report of that step is found, and not made twice.
    const position =
      schedule.repeat === stored.repeat
        ? positionFrom(firstDay, schedule)
        : firstPosition(schedule, Date.now());
    await reportSchedules.replaceOne({ _id }, { ...schedule, ...position });
    return { _id };
  },
});

/** Its reports stay. */
export const remove = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store }) {
    found(await store.reportSchedules.findOneAndDelete({ _id }), 'report schedule');
    return { _id };
  },
});

/** Makes and mails the report on the last whole week or month, out of turn. Gives the report's id. */
export const runNow = method({
  role: 'admin',
  schema: byId,
  perMinute: 60,
  async run({ _id }, context) {
    const schedule = found(await context.store.reportSchedules.findOne({ _id }), 'report schedule');
    const now = new Date();
    const name = schedule.repeat === 'weekly' ? 'lastWeek' : 'lastMonth';
    return enqueue(context, reportOf(schedule, namedPeriod(name, schedule.timeZone, now.getTime()), now));
  },
});

/** Each schedule, with how its latest report fared. */
export const list = publication({
  role: 'viewer',
  schema: nothing,
  async load(_, { store }) {
    const schedules = await store.reportSchedules.find({}, { limit: MAX_SCHEDULES }).toArray();
    const reports = await store.reports
      .aggregate<{ _id: string; latest: Pick<ReportRow, '_id' | 'state' | 'mail'> }>([
        { $match: { scheduleId: { $in: schedules.map(({ _id }) => _id) } } },
        { $sort: { scheduleId: 1, createdAt: -1 } },
        {
          $group: { _id: '$scheduleId', latest: { $first: { _id: '$_id', state: '$state', mail: '$mail' } } },
        },
        { $unset: ['latest.mail.messageId', 'latest.mail.claim'] },
      ])
      .toArray();
    const latest = new Map(reports.map((report) => [report._id, report.latest]));
    return schedules.map((schedule) => ({ ...schedule, latest: latest.get(schedule._id) }));
  },
});
