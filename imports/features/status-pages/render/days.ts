import { DAY } from '../../../core/duration';
import type { State } from '../../../core/status';
import { DAYS_SHOWN, type PublicDay, type PublicHistory } from '../../../core/status-pages/model';
import { floorTo, uptimeOf, type Period, type Span } from '../../../core/uptime';

const WORST_FIRST = ['down', 'degraded', 'maintenance', 'up'] as const;

export function shownRange(now: number): Period {
  return { from: floorTo(now, DAY) - (DAYS_SHOWN - 1) * DAY, to: now };
}

function worstOf(times: Map<State, number>): PublicDay {
  const state = WORST_FIRST.find((each) => times.has(each)) ?? 'unknown';
  return { state, ms: times.get(state) ?? 0 };
}

/** `spans` lie within the shown range that starts at `firstDay`. */
export function historyOf(spans: Span[], firstDay: number): PublicHistory {
  const days = Array.from({ length: DAYS_SHOWN }, () => new Map<State, number>());
  for (const { state, from, to } of spans) {
    for (let start = floorTo(from, DAY); start < to; start += DAY) {
      const times = days[(start - firstDay) / DAY];
      times?.set(state, (times.get(state) ?? 0) + Math.min(to, start + DAY) - Math.max(from, start));
    }
  }
  return { days: days.map(worstOf), firstDay, uptime: uptimeOf(spans) };
}
