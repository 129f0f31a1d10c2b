import { DAY, formatDuration, plural } from '../../../../core/duration';
import {
  DAYS_SHOWN,
  STATE_WORDS,
  type PublicComponent,
  type PublicDay,
  type PublicSection,
} from '../../../../core/status-pages/model';
import { escapeHtml } from '../../../../core/text';
import { formatUptime } from '../../../../core/uptime';
import { formatDay } from '../time';

const DAY_WORDS: Record<PublicDay['state'], string> = {
  down: 'with an outage',
  degraded: 'degraded',
  maintenance: 'with maintenance',
  up: 'operational',
  unknown: 'without data',
};

/** Calm days in a row share one element, which the style cuts into bars. A troubled day has its own, with a tip. */
function bars({ days, firstDay }: PublicComponent): string {
  let run = 0;
  const elements = days.map(({ state, ms }, index) => {
    if (state !== 'up' && state !== 'unknown') {
      const tip = `${formatDay(firstDay + index * DAY)}: ${STATE_WORDS[state]}, ${formatDuration(ms)}`;
      return `<i class=${state} title="${tip}"></i>`;
    }
    run++;
    if (days[index + 1]?.state === state) return '';
    const width = run > 1 ? ` style=flex:${run}` : '';
    run = 0;
    return `<i class=${state}${width}></i>`;
  });
  const counts = Object.entries(DAY_WORDS).flatMap(([state, words]) => {
    const count = days.filter((day) => day.state === state).length;
    return count > 0 ? `${plural(count, 'day')} ${words}` : [];
  });
  return `<div role=img aria-label="${counts.join(', ')}">${elements.join('')}</div>`;
}

function row(component: PublicComponent): string {
  const { name, state, uptime } = component;
  const figure = uptime === null ? `No data for ${DAYS_SHOWN} days` : `${formatUptime(uptime)} uptime`;
  const head = `<p><bdi>${escapeHtml(name)}</bdi> <b class=${state}>${STATE_WORDS[state]}</b></p>`;
  return `<li>${head}${bars(component)}<small>${figure}</small></li>`;
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

const LIST_END = '</ul>';

/** The sections, cut into parts of at most `room` bytes. A section that is cut has its heading again. */
export function componentParts(sections: PublicSection[], room: number): string[] {
  const parts: string[] = [];
  let [part, used] = ['', 0];
  for (const { name = 'Services', components } of sections) {
    const opening = `<h2>${escapeHtml(name)}</h2><ul class="card">`;
    const frame = byteLength(opening + LIST_END);
    for (const [index, html] of components.map(row).entries()) {
      const size = byteLength(html);
      const isFull = used > 0 && used + size + (index === 0 ? frame : 0) > room;
      if (isFull) {
        parts.push(part + LIST_END);
        [part, used] = ['', 0];
      }
      if (isFull || index === 0) {
        part += (part && LIST_END) + opening;
        used += frame;
      }
      part += html;
      used += size;
    }
  }
  return [...parts, part && part + LIST_END];
}
