// A line for each location. None crosses time in which its location had no check that passed.
import type { Data } from 'plotly.js';
import type { Check } from '../../core/check';
import { SECOND } from '../../core/duration';
import { HOME } from '../../core/locations';
import { formatLocal } from '../components/time';
import { hoverText, toAxis } from './axis';
import { describe, type Measure, type MonitorHistory } from './history-traces';
import { LINES } from './palette';
import { describeCheck, failureTrace } from './traces';

type ByLocation = NonNullable<MonitorHistory['series']['locations']>;

interface Reading {
  from: number;
  to: number;
  /** Null if nothing passed. */
  value: number | null;
  text: string;
}

/** `readings` are oldest first. Checks that are more than two intervals apart have a silence between them. */
function locationLine(location: string, index: number, readings: Reading[], interval: number): Data {
  const slots = readings.flatMap((reading, position) => {
    const silence = reading.from - (readings[position - 1]?.to ?? reading.from);
    return silence > 2 * interval + SECOND ? [undefined, reading] : [reading];
  });
  const y = slots.map((slot) => slot?.value ?? null);
  const isAlone = (position: number): boolean => (y[position - 1] ?? y[position + 1] ?? null) === null;
  const style = LINES[index % LINES.length] ?? LINES[0];
  return {
    type: 'scatter',
    mode: 'lines+markers',
    name: hoverText(location),
    x: slots.map((slot) => (slot ? toAxis((slot.from + slot.to) / 2) : null)),
    y,
    line: { ...style, width: 1.5 },
    marker: { color: style.color, line: { width: 0 }, size: y.map((_, at) => (isAlone(at) ? 4 : 0)) },
    hovertext: slots.map((slot) => slot?.text ?? ''),
    hoverinfo: 'text',
  };
}

/** `checks` are newest first. */
export function liveLocationTraces(checks: Check[], interval: number): Data[] {
  const locations = [...new Set(checks.map(({ location = HOME }) => location))].sort((first, second) =>
    first.localeCompare(second),
  );
  const lines = locations.map((name, index) => {
    const own = checks.filter(({ location = HOME }) => location === name).reverse();
    const readings = own.map((check) => ({
      from: check.fired.getTime(),
      to: check.fired.getTime(),
      value: check.state === 'up' || check.state === 'degraded' ? check.duration : null,
      text: describeCheck(check),
    }));
    return locationLine(name, index, readings, interval);
  });
  return [...lines, failureTrace(checks)];
}

export function pastLocationTraces({ lines, interval }: ByLocation, measure: Measure): Data[] {
  return lines.map(({ location, points }, index) => {
    const readings = points.map((point) => ({
      from: point.from.getTime(),
      to: point.to.getTime(),
      value: point[measure],
      text: `${hoverText(`${location}, ${formatLocal(point.from)}`)}<br>${describe(point)}`,
    }));
    return locationLine(location, index, readings, interval);
  });
}
