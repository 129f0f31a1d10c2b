import { percentile, spansOf, timeIn, uptimeOf, type Period, type Span } from '../core/uptime';
import { readChecks } from './check-store';
import { runsWithin } from './runs';
import type { Store } from './store';

export interface Summary {
  uptime: number | null;
  /** Includes the degraded time. */
  upMs: number;
  degradedMs: number;
  downMs: number;
  unknownMs: number;
  maintenanceMs: number;
  pausedMs: number;
  checks: number;
  p50: number | null;
  p95: number | null;
  p99: number | null;
}

/** A monitor's states over the part of `range` that has passed. */
export async function statesWithin(store: Store, monitorId: string, range: Period): Promise<Span[]> {
  const now = Date.now();
  const past = { from: range.from, to: Math.min(range.to, now) };
  const [from, to] = [new Date(past.from), new Date(past.to)];
  const before = await store.transitions.findOne(
    { monitorId, at: { $lte: from } },
    { sort: { at: -1, sequence: -1 } },
  );
  const within = await store.transitions
    .find({ monitorId, at: { $gt: from, $lt: to } }, { projection: { state: 1, at: 1, sequence: 1 } })
    .toArray();
  const changes = [
    ...(before ? [before] : []),
    ...within.sort((first, second) => first.sequence - second.sequence),
  ];
  return spansOf(
    changes.map(({ state, at }) => ({ state, at: at.getTime() })),
    await runsWithin(store, past, now),
    past,
  );
}

/** Percentiles are of the checks that passed: the time a refusal or a timeout takes is not a response time. */
export async function summarize(store: Store, monitorId: string, range: Period): Promise<Summary> {
  const spans = await statesWithin(store, monitorId, range);
  const durations: number[] = [];
  let checks = 0;
  for await (const { state, duration } of readChecks(store, monitorId, range)) {
    checks++;
    if (state === 'up' || state === 'degraded') durations.push(duration);
  }
  const sorted = Float64Array.from(durations).sort();
  return {
    uptime: uptimeOf(spans),
    upMs: timeIn('up', spans) + timeIn('degraded', spans),
    degradedMs: timeIn('degraded', spans),
    downMs: timeIn('down', spans),
    unknownMs: timeIn('unknown', spans),
    maintenanceMs: timeIn('maintenance', spans),
    pausedMs: timeIn('paused', spans),
    checks,
    p50: percentile(sorted, 0.5),
    p95: percentile(sorted, 0.95),
    p99: percentile(sorted, 0.99),
  };
}
