// Spans that follow one another, in a few bytes each.
import type { State } from './status';
import type { Mixed, Span } from './uptime';

/** A state is stored as its position here, so this order must never change. */
const STORED_STATES: State[] = ['up', 'down', 'degraded', 'unknown', 'maintenance', 'paused'];

export interface PackedSpans {
  /** A digit for each span. */
  states: string;
  /** In milliseconds, with spaces between them. */
  lengths: string;
}

export function pack(spans: Span[]): PackedSpans {
  return {
    states: spans.map(({ state }) => STORED_STATES.indexOf(state)).join(''),
    lengths: spans.map(({ from, to }) => to - from).join(' '),
  };
}

export function unpack({ states, lengths }: PackedSpans, start: number): Span[] {
  let to = start;
  return lengths.split(' ').map((length, index) => ({
    state: STORED_STATES[Number(states[index])] ?? 'unknown',
    from: to,
    to: (to += Number(length)),
  }));
}

export function totalsOf(spans: Span[]): Mixed['totals'] {
  const totals: Mixed['totals'] = {};
  for (const { state, from, to } of spans) totals[state] = (totals[state] ?? 0) + to - from;
  return totals;
}
