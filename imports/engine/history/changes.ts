// Reads transitions, as the changes of state from which spans are made.
import type { Filter, FindOptions } from 'mongodb';
import type { State } from '../../core/status';
import type { Change } from '../../core/uptime';
import type { TransitionDocument } from '../../db/documents';
import type { Store } from '../../db/store';

export type StoredChange = Required<Change> & { monitorId: string; sequence: number };

/** An imported transition's sequence is this plus its time, which sorts it before the monitor's own. */
export const FIRST_IMPORTED = -(2 ** 52);
/** Every imported sequence is below this, and every other above. */
export const IMPORTED_BELOW = FIRST_IMPORTED / 2;

export function importedId(monitorId: string, name: number | 'end'): string {
  return `${monitorId} imported ${name}`;
}

/** In the order in which they happened. Only the index is read. */
export async function findChanges(
  store: Store,
  filter: Filter<TransitionDocument>,
  options?: FindOptions,
): Promise<StoredChange[]> {
  const projection = { _id: 0, monitorId: 1, state: 1, at: 1, sequence: 1 };
  const found = await store.transitions.find(filter, { projection, batchSize: 5000, ...options }).toArray();
  return found
    .map(({ monitorId, state, at, sequence }) => ({
      monitorId,
      state,
      at: at.getTime(),
      sequence,
      imported: sequence < IMPORTED_BELOW,
    }))
    .sort((first, second) => first.sequence - second.sequence);
}

/** The state that each monitor was in at the time `at`, as a change that comes before all others. */
export async function statesAt(store: Store, monitorIds: string[], at: number): Promise<StoredChange[]> {
  if (monitorIds.length === 0) return [];
  const lasts = await store.transitions
    .aggregate<{ _id: string; state: State; sequence: number }>([
      { $match: { monitorId: { $in: monitorIds }, at: { $lte: new Date(at) } } },
      { $sort: { monitorId: -1, at: -1, sequence: -1 } },
      { $group: { _id: '$monitorId', state: { $first: '$state' }, sequence: { $first: '$sequence' } } },
    ])
    .toArray();
  return lasts.map(({ _id, state, sequence }) => ({
    monitorId: _id,
    state,
    at,
    sequence,
    imported: sequence < IMPORTED_BELOW,
  }));
}
