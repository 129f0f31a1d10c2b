// Roll-ups mix all locations, so response times by location reach back only as far as the raw checks.
import { HOME } from '../../core/locations';
import { Tally } from '../../core/tally';
import { floorTo, type Period } from '../../core/uptime';
import type { Store } from '../../db/store';
import { readChecks } from '../recording/check-store';
import { slotOf, type Slot } from './pieces';

/** Bounds the work for a long range of a monitor that is checked often, from many places. */
const MAX_READ = 100_000;

interface LocationSeries {
  /** The oldest check that is counted. */
  since: Date | null;
  lines: { location: string; points: Slot[] }[];
}

function pointsOf(slots: Map<number, Tally>, range: Period, step: number): Slot[] {
  return [...slots]
    .sort(([first], [second]) => first - second)
    .map(([from, tally]) => slotOf(tally, { from, to: from + step }, range));
}

/** From the newest checks in `range`. One without a location was made while Perseid checked alone. */
export async function seriesByLocation(
  store: Store,
  monitorId: string,
  range: Period,
  step: number,
): Promise<LocationSeries> {
  const locations = new Map<string, Map<number, Tally>>();
  let since: Date | null = null;
  let read = 0;
  for await (const check of readChecks(store, monitorId, range, 20)) {
    const { location = HOME, fired } = check;
    const slots = locations.get(location) ?? new Map<number, Tally>();
    const from = floorTo(fired.getTime(), step);
    locations.set(location, slots.set(from, (slots.get(from) ?? new Tally()).add(check)));
    since = fired;
    if (++read >= MAX_READ) break;
  }
  const lines = [...locations]
    .sort(([first], [second]) => first.localeCompare(second))
    .map(([location, slots]) => ({ location, points: pointsOf(slots, range, step) }));
  return { since, lines };
}
