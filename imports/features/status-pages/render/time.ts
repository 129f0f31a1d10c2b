const dayFormat = new Intl.DateTimeFormat('en-GB', {
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  timeZone: 'UTC',
});

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}

export function formatDay(time: number): string {
  return dayFormat.format(time);
}

export function formatMoment(time: number): string {
  return `${formatDay(time)}, ${isoTime(time).slice(11, 16)} UTC`;
}

/** The page's script turns it into local time. */
export function timeElement(time: number): string {
  return `<time datetime="${isoTime(time)}">${formatMoment(time)}</time>`;
}
