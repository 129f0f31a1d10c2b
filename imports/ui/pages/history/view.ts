// What the history page shows is all in its URL, so a zoomed view can be shared and Back undoes a zoom.
import { useMemo } from 'react';
import { useSearchParams } from 'wouter';
import { DAY, HOUR, SECOND } from '../../../core/duration';
import type { Period } from '../../../core/uptime';

export const PRESETS: Record<string, number> = {
  '1 hour': HOUR,
  '24 hours': DAY,
  '7 days': 7 * DAY,
  '30 days': 30 * DAY,
  '1 year': 365 * DAY,
};
const MAX_COMPARED = 6;
const DEFAULT_PRESET = '24 hours';
const SHORTEST_MS = 10 * SECOND;

export interface View {
  monitorIds: string[];
  range: Period;
  /** The preset that the range is, or was zoomed from. */
  preset: string;
  isZoomed: boolean;
  setMonitors: (ids: string[]) => void;
  setPreset: (preset: string) => void;
  /** Without a period, back to the preset. */
  setRange: (period?: Period) => void;
}

export function useView(): View {
  const [parameters, setParameters] = useSearchParams();
  const preset = Object.keys(PRESETS).find((name) => name === parameters.get('last')) ?? DEFAULT_PRESET;
  const [from, to] = [Date.parse(parameters.get('from') ?? ''), Date.parse(parameters.get('to') ?? '')];
  const isZoomed = from < to;
  const range = useMemo(
    () => (isZoomed ? { from, to } : { from: Date.now() - (PRESETS[preset] ?? DAY), to: Date.now() }),
    [isZoomed, from, to, preset],
  );

  function change(changes: Record<string, string[]>): void {
    const next = new URLSearchParams(location.search);
    for (const [name, values] of Object.entries(changes)) {
      next.delete(name);
      for (const value of values) next.append(name, value);
    }
    setParameters(next);
  }

  function setRange(period?: Period): void {
    if (!period) return change({ from: [], to: [] });
    const end = Math.max(period.to, period.from + SHORTEST_MS);
    change({ from: [new Date(period.from).toISOString()], to: [new Date(end).toISOString()] });
  }

  return {
    monitorIds: [...new Set(parameters.getAll('monitor'))].slice(0, MAX_COMPARED),
    range,
    preset,
    isZoomed,
    setMonitors: (ids) => change({ monitor: ids.slice(-MAX_COMPARED) }),
    setPreset: (name) => change({ last: [name], from: [], to: [] }),
    setRange,
  };
}
