import { z } from 'zod';
import { DAY } from '../../core/duration';
import { invalid } from '../../core/errors';
import type { Period } from '../../core/uptime';
import { id, moment } from '../../core/values';
import { statesWithin, summarize } from '../../engine/history';
import { findMonitor } from '../../engine/monitor-store';
import { method } from '../definition';

const schema = z.strictObject({ monitorId: id, from: moment.optional(), to: moment.optional() });

/** The last 24 hours, unless told otherwise. */
function periodOf({ from, to = new Date() }: z.output<typeof schema>): Period {
  if (from && from > to) throw invalid({ from: 'Must not be after "to"' });
  return { from: from?.getTime() ?? to.getTime() - DAY, to: to.getTime() };
}

export const summary = method({
  role: 'viewer',
  readOnly: true,
  schema,
  async run(argument, { store }) {
    const { _id } = await findMonitor(store, argument.monitorId);
    return summarize(store, _id, periodOf(argument));
  },
});

/** The spans of each state that the uptime is made of. */
export const states = method({
  role: 'viewer',
  readOnly: true,
  schema,
  async run(argument, { store }) {
    const { _id } = await findMonitor(store, argument.monitorId);
    const spans = await statesWithin(store, _id, periodOf(argument));
    return spans.map(({ state, from, to }) => ({ state, from: new Date(from), to: new Date(to) }));
  },
});
