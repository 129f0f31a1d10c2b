import { DAY } from '../../../core/duration';
import { STATES, type State } from '../../../core/status';
import { DAYS_SHOWN, type PublicDay, type PublicHistory } from '../../../core/status-pages/model';
import { floorTo, uptimeOf, type Mixed, type Period, type Stretch } from '../../../core/uptime';

const WORST_FIRST = ['down', 'degraded', 'maintenance', 'up'] as const;

export function shownRange(now: number): Period {
  return { from: floorTo(now, DAY) - (DAYS_SHOWN - 1) * DAY, to: now };
}

function worstOf(times: Mixed['totals']): PublicDay {
  const state = WORST_FIRST.find((each) => times[each]) ?? 'unknown';
  return { state, ms: times[state] ?? 0 };
}

/** `stretches` lie within the shown range that starts at `firstDay`, and each mixed one within a day. */
export function historyOf(stretches: Stretch[], firstDay: number): PublicHistory {
  const days = Array.from({ length: DAYS_SHOWN }, (): Mixed['totals'] => ({}));
  function add(time: number, state: State, length: number): void {
    const times = days[Math.floor((time - firstDay) / DAY)];
    if (times) times[state] = (times[state] ?? 0) + length;
  }
  for (const stretch of stretches) {
    const { from, to } = stretch;
    if ('totals' in stretch) for (const state of STATES) add(from, state, stretch.totals[state] ?? 0);
    else
      for (let start = floorTo(from, DAY); start < to; start += DAY)
        add(start, stretch.state, Math.min(to, start + DAY) - Math.max(from, start));
  }
  return { days: days.map(worstOf), firstDay, uptime: uptimeOf(stretches) };
}
