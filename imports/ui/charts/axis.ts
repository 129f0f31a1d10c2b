import { MINUTE } from '../../core/duration';
import { escapeHtml } from '../../core/text';

/** Plotly has no time zones. One offset for the whole axis keeps a line from folding back when the clocks change. */
const OFFSET_MS = -new Date().getTimezoneOffset() * MINUTE;

export const AXIS_ZONE = new Intl.DateTimeFormat('en', { timeZoneName: 'shortOffset' })
  .formatToParts()
  .at(-1)?.value;

export function toAxis(time: Date | number): string {
  return new Date(Number(time) + OFFSET_MS).toISOString().slice(0, -1);
}

export function fromAxis(text: unknown): number {
  const [day, time = '00:00'] = String(text).split(/[ T]/);
  return Date.parse(`${day}T${time.includes(':') ? time : `${time}:00`}Z`) - OFFSET_MS;
}

/** Plotly reads a subset of HTML in labels, and does not wrap them. */
export function hoverText(...lines: string[]): string {
  return lines
    .flatMap((line) => line.match(/\S.{0,59}(?=\s|$)|\S{60}/g) ?? [])
    .map((line) => escapeHtml(line).replaceAll('&quot;', '"'))
    .join('<br>');
}
