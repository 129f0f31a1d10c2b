/** From Sunday, as Kuma, cron and Go count. */
export const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];

/** A first start for a window that has always recurred. January has every day that a month can have. */
export function standingStart(time: string, day = 1): string {
  return `${new Date().getUTCFullYear() - 1}-01-${String(day).padStart(2, '0')}T${time.padStart(5, '0')}`;
}
