// Badges of one monitor, at Uptime Kuma's paths.
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { DAY, HOUR, MINUTE, parseDuration } from '../../../core/duration';
import { Refusal } from '../../../core/errors';
import { componentsOf } from '../../../core/status-pages/model';
import { queryOf } from '../../../http/request';
import type { BadgeSubject } from '../directory';
import { publicId } from '../publish';
import {
  certificateReading,
  NOT_AVAILABLE,
  pingReading,
  renderBadge,
  stateReading,
  uptimeReading,
  type Reading,
} from '../render/badges';
import { send, TYPES } from './reply';
import { limitRate, type Exchange } from './visit';

const MAX_RANGE_MS = 366 * DAY;
const LABELS = new Map([
  ['status', 'Status'],
  ['uptime', 'Uptime'],
  ['ping', 'Ping'],
  ['cert-exp', 'Cert exp.'],
]);

/** Each monitor and range that is new costs queries. */
const newRanges = new RateLimiterMemory({ points: 300, duration: 60 });
/** So does one whose figures have aged. Without this, a visitor could collect thousands and keep them all in use. */
const agedRanges = new RateLimiterMemory({ points: 1200, duration: 60 });

/** A bare number is hours. */
function readRange(text = '24'): { label: string; lengthMs: number } {
  const label = /^\d+$/.test(text) ? `${text}h` : text;
  const lengthMs = (label === '1y' ? 365 * DAY : parseDuration(label)) ?? 0;
  if (lengthMs < MINUTE || lengthMs > MAX_RANGE_MS || lengthMs % (lengthMs < HOUR ? MINUTE : HOUR) !== 0)
    throw new Refusal('invalid', 'The range must be whole minutes or hours up to a year, such as 24h or 30d');
  return { label, lengthMs };
}

async function readingOf(
  exchange: Exchange,
  { listing, monitorId }: BadgeSubject,
  kind: string,
  lengthMs: number,
): Promise<Reading> {
  const { statusPages } = exchange.services;
  const model = await statusPages.view(listing);
  const componentId = publicId(listing.page._id, monitorId);
  const component = componentsOf(model).find(({ id }) => id === componentId);
  if (!component) return NOT_AVAILABLE;
  // A badge has no room to say how old it is.
  if (model.staleForMs !== undefined) return stateReading('unknown');
  if (kind === 'status') return stateReading(component.state);
  if (kind === 'cert-exp') return certificateReading(component, model.at);
  const figures = await statusPages.figuresOf(monitorId, lengthMs, (isNew) =>
    limitRate(isNew ? newRanges : agedRanges, exchange),
  );
  if (!figures) return stateReading('unknown');
  return kind === 'uptime' ? uptimeReading(figures) : pingReading(figures);
}

/** `path` is ID/KIND/RANGE. A monitor that is not among `subjects` reads as one that does not exist. */
export async function sendBadge(
  exchange: Exchange,
  path: string[],
  subjects: Map<string, BadgeSubject>,
  isPrivate: boolean,
): Promise<void> {
  const [id = '', kind = '', rangeText] = path;
  const name = LABELS.get(kind);
  if (!name || path.length > 3) throw new Refusal('not-found', 'There is no such badge');
  const range = kind === 'uptime' || kind === 'ping' ? readRange(rangeText) : undefined;
  const subject = subjects.get(id);
  const reading = subject ? await readingOf(exchange, subject, kind, range?.lengthMs ?? 0) : NOT_AVAILABLE;
  const svg = renderBadge(range ? `${name} (${range.label})` : name, reading, queryOf(exchange.request));
  send(exchange.response, TYPES.svg, svg, isPrivate);
}
