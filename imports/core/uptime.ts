import type { State } from './status';

export interface Period {
  from: number;
  to: number;
}

export interface Span extends Period {
  state: State;
}

export interface Change {
  state: State;
  at: number;
  /** Another monitor saw it, so it holds whether Perseid was running or not. */
  imported?: boolean;
}

/** Joins periods that touch or overlap, in order. */
function union(periods: Period[]): Period[] {
  const joined: Period[] = [];
  for (const { from, to } of [...periods].sort((first, second) => first.from - second.from)) {
    const last = joined.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else if (to > from) joined.push({ from, to });
  }
  return joined;
}

/**
 * Covers `range` with spans, without gap or overlap. `changes` are in the order in which they
 * happened. Time before the first, and time outside the `runs` of Perseid, is unknown.
 */
export function spansOf(changes: Change[], runs: Period[], range: Period): Span[] {
  const spans: Span[] = [];
  const running = union(runs);
  let [cursor, runIndex] = [range.from, 0];

  function extend(state: State, until: number): void {
    if (until <= cursor) return;
    const last = spans.at(-1);
    if (last?.state === state) last.to = until;
    else spans.push({ state, from: cursor, to: until });
    cursor = until;
  }

  function fill({ state, imported }: Omit<Change, 'at'>, until: number): void {
    if (state === 'paused' || imported) extend(state, until);
    while (cursor < until) {
      while ((running[runIndex]?.to ?? Infinity) <= cursor) runIndex++;
      const run = running[runIndex] ?? { from: until, to: until };
      extend('unknown', Math.min(run.from, until));
      extend(state, Math.min(run.to, until));
    }
  }

  let current: Omit<Change, 'at'> = { state: 'unknown' };
  for (const change of changes) {
    fill(current, Math.min(change.at, range.to));
    current = change;
  }
  fill(current, range.to);
  return spans;
}

export function timeIn(state: State, spans: Span[]): number {
  return spans.reduce((sum, span) => sum + (span.state === state ? span.to - span.from : 0), 0);
}

/** Weighted by time. Null if the monitor was never known to be either up or down. */
export function uptimeOf(spans: Span[]): number | null {
  const available = timeIn('up', spans) + timeIn('degraded', spans);
  const known = available + timeIn('down', spans);
  return known === 0 ? null : available / known;
}

/** Rounds down, so that 99.996% never reads as 100%. */
export function formatUptime(uptime: number | null): string {
  if (uptime === null) return 'No data';
  const thousandths = Math.min(Math.floor(uptime * 100_000 + 1e-6), uptime < 1 ? 99_999 : 100_000);
  return `${thousandths / 1000}%`;
}

export function floorTo(time: number, size: number): number {
  return Math.floor(time / size) * size;
}

/** The spans in `states`, with those of one state joined where less than `gap` lies between them. None is dropped. */
export function coarsen(spans: Span[], states: readonly State[], gap: number): Span[] {
  return states.flatMap((state) => {
    const widened = spans
      .filter((span) => span.state === state)
      .map(({ from, to }) => ({ from, to: to + gap }));
    return union(widened).map(({ from, to }) => ({ state, from, to: to - gap }));
  });
}

/** Rounds down, so that a budget with a dent never reads as whole. */
export function formatBudget(budgetLeft: number): string {
  return budgetLeft < 0 ? 'overspent' : `${Math.floor(budgetLeft * 1000 + 1e-9) / 10}% left`;
}
