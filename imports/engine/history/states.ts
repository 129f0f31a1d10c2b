// Time per state comes from the transitions, which are kept for good: so it is exact for any range, at any age.
import { getOrAdd } from '../../core/collections';
import type { State } from '../../core/status';
import { spansOf, type Period, type Span, type Change as StateChange } from '../../core/uptime';
import type { TransitionDocument } from '../../db/documents';
import type { Store } from '../../db/store';
import { runsWithin } from '../recording/runs';

type Change = Pick<TransitionDocument, 'monitorId' | 'state' | 'at' | 'sequence'>;

type Sequenced = StateChange & { sequence: number };

/** An imported transition's sequence is this plus its time, which sorts it before the monitor's own. */
export const FIRST_IMPORTED = -(2 ** 52);

function toChange({ state, sequence }: Pick<Change, 'state' | 'sequence'>, at: number): Sequenced {
  return { state, at, sequence, imported: sequence < FIRST_IMPORTED / 2 };
}

/** For each monitor, its states over the part of `range` that has passed. */
export async function statesOfAll(
  store: Store,
  monitorIds: string[],
  range: Period,
  now = Date.now(),
): Promise<Span[][]> {
  const past = { from: range.from, to: Math.min(range.to, now) };
  const [from, to] = [new Date(past.from), new Date(past.to)];
  const monitorId = { $in: monitorIds };
  const before = await store.transitions
    .aggregate<{ _id: string; state: State; sequence: number }>([
      { $match: { monitorId, at: { $lte: from } } },
      { $sort: { monitorId: -1, at: -1, sequence: -1 } },
      { $group: { _id: '$monitorId', state: { $first: '$state' }, sequence: { $first: '$sequence' } } },
    ])
    .toArray();
  const changes = new Map(
    before.map((last) => [last._id, [{ ...toChange(last, past.from), sequence: -Infinity }]]),
  );
  const within = store.transitions
    .find({ monitorId, at: { $gt: from, $lt: to } }, { batchSize: 5000 })
    .project<Change>({ _id: 0, monitorId: 1, state: 1, at: 1, sequence: 1 });
  for (const change of await within.toArray())
    getOrAdd(changes, change.monitorId, () => []).push(toChange(change, change.at.getTime()));
  const runs = await runsWithin(store, past, now);
  for (const own of changes.values()) own.sort((first, second) => first.sequence - second.sequence);
  return monitorIds.map((id) => spansOf(changes.get(id) ?? [], runs, past));
}

export async function statesWithin(store: Store, monitorId: string, range: Period): Promise<Span[]> {
  return (await statesOfAll(store, [monitorId], range)).flat();
}

/** How much of `spans` lies before the monitor's history begins. All of that time is unknown. */
export async function timeBeforeHistory(store: Store, monitorId: string, [leading]: Span[]): Promise<number> {
  if (leading?.state !== 'unknown') return 0;
  const first = await store.transitions.findOne({ monitorId }, { sort: { at: 1 }, projection: { at: 1 } });
  return Math.max(0, Math.min(leading.to, first?.at.getTime() ?? Infinity) - leading.from);
}
