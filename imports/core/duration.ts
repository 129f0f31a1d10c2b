export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: Record<string, number> = { d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1 };

const UNIT_WORDS = /(?<![a-z])(?:sec(?:ond)?|min(?:ute)?|hour|hr|day)s?(?![a-z])/g;

/** Reads "250", "30s", "1.5m", "1h 30m" or "5 min" as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const compact = text
    .trim()
    .toLowerCase()
    .replace(UNIT_WORDS, (word) => word.charAt(0));
  if (/^\d+$/.test(compact)) return Number(compact);
  if (compact.length > 40 || !/^(\d+(\.\d+)? ?(ms|[smhd]) ?)+$/.test(compact)) return undefined;
  let total = 0;
  for (const [, amount, unit = ''] of compact.matchAll(/([\d.]+) ?(ms|[smhd])/g)) {
    total += Number(amount) * (UNITS[unit] ?? 0);
  }
  return Math.round(total);
}

/** The shortest exact spelling that `parseDuration` reads back, such as "90s". */
export function writeDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, each]) => milliseconds % each === 0) ?? ['ms', 1];
  return milliseconds === 0 ? '0s' : `${milliseconds / size}${unit}`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A length of time for people, rounded: "0.4 ms", "2.5 s", "3 min 20 s", "2 days 4 h". */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 10) return `${Number(Math.max(0, milliseconds).toFixed(1))} ms`;
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < MINUTE - 50) return `${Number((milliseconds / SECOND).toFixed(1))} s`;
  const rounded = Math.round(milliseconds / SECOND) * SECOND;
  const whole = (unit: number): number => Math.floor(rounded / unit);
  const rest = (unit: number, within: number, name: string): string =>
    whole(unit) % within ? ` ${whole(unit) % within} ${name}` : '';
  if (rounded < HOUR) return `${whole(MINUTE)} min${rest(SECOND, 60, 's')}`;
  if (rounded < DAY) return `${whole(HOUR)} h${rest(MINUTE, 60, 'min')}`;
  return `${plural(whole(DAY), 'day')}${rest(HOUR, 24, 'h')}`;
}
