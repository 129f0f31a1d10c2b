import { makeBadge } from 'badge-maker';
import { roughly } from '../../../core/alerting/expiry';
import type { State } from '../../../core/status';
import {
  componentsOf,
  overallOf,
  type PublicComponent,
  type PublicFigures,
  type PublicPage,
} from '../../../core/status-pages/model';
import { oneLine, shorten } from '../../../core/text';
import { formatUptime } from '../../../core/uptime';

const STYLES = ['flat', 'flat-square', 'plastic', 'for-the-badge', 'social'] as const;
const MAX_LABEL_LENGTH = 60;

const COLORS: Record<State, string> = {
  up: '#23803a',
  degraded: '#b35900',
  down: '#d92b2b',
  maintenance: '#1c6fd1',
  unknown: '#667080',
  paused: '#667080',
};

const WORDS: Record<State, string> = {
  up: 'Up',
  degraded: 'Degraded',
  down: 'Down',
  maintenance: 'Maintenance',
  unknown: 'Unknown',
  paused: 'Paused',
};

export interface Reading {
  message: string;
  state: State;
}

export const NOT_AVAILABLE: Reading = { message: 'N/A', state: 'unknown' };

export function stateReading(state: State): Reading {
  return { message: WORDS[state], state };
}

export function pageReading(page: PublicPage): Reading {
  if (page.staleForMs !== undefined) return stateReading('unknown');
  const { headline, state } = overallOf(componentsOf(page), page.incidents);
  return { message: headline, state };
}

export function uptimeReading({ uptime }: PublicFigures): Reading {
  if (uptime === null) return NOT_AVAILABLE;
  return {
    message: formatUptime(uptime),
    state: uptime >= 0.99 ? 'up' : uptime >= 0.95 ? 'degraded' : 'down',
  };
}

export function pingReading({ medianMs }: PublicFigures): Reading {
  return medianMs === null ? NOT_AVAILABLE : { message: `${Math.round(medianMs)}ms`, state: 'maintenance' };
}

export function certificateReading(
  { certificateExpires, certificateWarning }: PublicComponent,
  now: number,
): Reading {
  if (certificateExpires === undefined) return NOT_AVAILABLE;
  if (certificateExpires <= now) return { message: 'Expired', state: 'down' };
  const state = certificateWarning === 'critical' ? 'down' : certificateWarning ? 'degraded' : 'up';
  return { message: roughly(certificateExpires - now), state };
}

/** `options` is the query string, of which Uptime Kuma's `label` and `style` count. */
export function renderBadge(label: string, { message, state }: Reading, options: URLSearchParams): string {
  return makeBadge({
    label: shorten(oneLine(options.get('label') ?? label), MAX_LABEL_LENGTH),
    message,
    color: COLORS[state],
    style: STYLES.find((style) => style === options.get('style')) ?? 'flat',
  });
}
