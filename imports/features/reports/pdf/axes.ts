import { Duration, type DateTimeUnit } from 'luxon';
import { localTime } from '../../../core/reports/calendar';
import type { Period } from '../../../core/uptime';

export interface Tick {
  at: number;
  label: string;
}

const MAX_TIME_TICKS = 8;

const TIME_STEPS: { unit: DateTimeUnit; counts: number[]; within: DateTimeUnit; format: string }[] = [
  { unit: 'second', counts: [1, 5, 15, 30], within: 'minute', format: 'HH:mm:ss' },
  { unit: 'minute', counts: [1, 2, 5, 10, 15, 30], within: 'hour', format: 'HH:mm' },
  { unit: 'hour', counts: [1, 2, 3, 6, 12], within: 'day', format: 'HH:mm' },
  { unit: 'day', counts: [1, 2, 4, 7, 14], within: 'day', format: 'd LLL' },
  { unit: 'month', counts: [1, 2, 3, 6], within: 'year', format: 'LLL yyyy' },
  { unit: 'year', counts: [1, 2], within: 'year', format: 'yyyy' },
];

/** Round times by the local clock. Among hours, midnight is labelled with its date. */
export function timeTicks({ from, to }: Period, zone: string): Tick[] {
  const step = TIME_STEPS.flatMap(({ counts, ...rest }) =>
    counts.map((count) => ({ ...rest, length: Duration.fromObject({ [rest.unit]: count }) })),
  ).find(({ length }) => (to - from) / length.toMillis() <= MAX_TIME_TICKS);
  if (!step) return [];
  const ticks: Tick[] = [];
  // Counted on a clock without changes, so that hours stay round after one.
  let wall = localTime(from, zone).setZone('utc', { keepLocalTime: true }).startOf(step.within);
  for (; ; wall = wall.plus(step.length)) {
    const time = wall.setZone(zone, { keepLocalTime: true });
    const at = time.toMillis();
    if (at > to) return ticks;
    const isNewDay = step.unit === 'hour' && time.hour === 0;
    if (at >= from && at !== ticks.at(-1)?.at)
      ticks.push({ at, label: time.toFormat(isNewDay ? 'd LLL' : step.format) });
  }
}

/** Round durations from zero to at least `highest` milliseconds. */
export function durationTicks(highest: number): Tick[] {
  const least = Math.max(highest, 0.4) / 4;
  const magnitude = 10 ** Math.floor(Math.log10(least));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= least) ?? 10);
  const [divisor, unit] = step >= 500 ? [1000, 's'] : [1, 'ms'];
  return Array.from({ length: Math.max(1, Math.ceil(highest / step)) + 1 }, (_, index) => ({
    at: index * step,
    label: `${Number(((index * step) / divisor).toFixed(1))} ${unit}`,
  }));
}
