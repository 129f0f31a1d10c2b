import { DateTime } from 'luxon';
import { DAY, SECOND } from '../../core/duration';
import { quote } from '../../core/text';
import { standingStart, WEEKDAYS } from '../calendar';
import type { Entry } from '../entry';
import { refuse, type Note, type Plan, type Settings } from '../plan';
import { linksOf } from './links';
import type { Members } from './monitors';
import type { Sqlite } from './sqlite';

/** When a recurring window starts. Without days of either kind, it is daily. */
interface Recurrence {
  time: string;
  weekdays?: string[];
  days?: string[];
}

function dateOf(entry: Entry, name: string, zone: string): DateTime | undefined {
  const text = entry.text(name);
  const date = text === undefined ? undefined : DateTime.fromISO(text.replace(' ', 'T'), { zone });
  return date?.isValid === false ? refuse(`Its ${name} or its time zone cannot be read`) : date;
}

function expand(field: string): string[] | undefined {
  if (field === '*') return undefined;
  return field.split(',').flatMap((part) => {
    const [from = 0, to = from] = part.split('-').map(Number);
    return Array.from({ length: to - from + 1 }, (_, index) => String(from + index));
  });
}

function readCron(cron: string): Recurrence {
  const list = String.raw`(\*|\d\d?(?:[,-]\d\d?){0,40})`;
  const pattern = new RegExp(String.raw`^(\d\d?) +(\d\d?) +${list} +\* +${list}$`);
  const [, minute, hour, days = '', weekdays = ''] = pattern.exec(cron.trim()) ?? [];
  if (!minute || (days !== '*' && weekdays !== '*'))
    refuse(`Its schedule ${quote(cron)} is not one time a day, on weekdays or on days of the month`);
  return { time: `${hour}:${minute.padStart(2, '0')}`, days: expand(days), weekdays: expand(weekdays) };
}

function recurrenceOf(entry: Entry, strategy: string): Recurrence {
  const time = entry.text('start_time')?.slice(0, 5) ?? '';
  if (strategy === 'cron') return readCron(entry.text('cron') ?? '');
  if (strategy === 'recurring-weekday') return { time, weekdays: entry.texts('weekdays') };
  if (strategy === 'recurring-day-of-month') return { time, days: entry.texts('days_of_month') };
  const every = entry.number('interval_day') ?? 1;
  if (strategy !== 'recurring-interval')
    refuse(`It is ${quote(strategy)}, and a window in Perseid needs a start and a length`);
  if (every === 1) return { time };
  const first = dateOf(entry, 'start_date', 'utc');
  return every === 7 && first
    ? { time, weekdays: [String(first.weekday)] }
    : refuse(`A window cannot recur every ${every} days`);
}

/** The first start at or after `from`, if that is still to come. */
function startOf(time: string, from: DateTime | undefined, day?: number): string {
  if (!from || from.toMillis() < Date.now()) return standingStart(time, day);
  for (let date = from; date.diff(from).toMillis() < 70 * DAY; date = date.plus({ days: 1 })) {
    const start = `${date.toISODate()}T${time.padStart(5, '0')}`;
    if ((day ?? date.day) === date.day && start >= from.toFormat("yyyy-MM-dd'T'HH:mm")) return start;
  }
  return refuse('It never comes due');
}

function recurringWindows(entry: Entry, strategy: string, zone: string, note: Note): Settings[] {
  const { time, weekdays, days } = recurrenceOf(entry, strategy);
  const from = dateOf(entry, 'start_date', zone);
  if (weekdays?.length === 0 || days?.length === 0) refuse('It names no day');
  if (entry.has('end_date')) note(`It goes on after ${entry.text('end_date')}: delete it then`);
  const duration = (entry.number('duration') ?? 0) * SECOND;
  if (!days) {
    const names = weekdays && [...new Set(weekdays.map((day) => WEEKDAYS[Number(day) % 7]))];
    return [{ start: startOf(time, from), duration, repeat: names ? 'weekly' : 'daily', weekdays: names }];
  }
  if (days.some((day) => Number(day) > 28)) note('In a month that lacks its day, it takes place on the last');
  // Kuma itself acts on none of the days before the last.
  const numbers = days.map((day) => (day === 'lastDay1' ? 31 : Number(day))).filter((day) => day > 0);
  if (numbers.length === 0) refuse('It names no day');
  return [...new Set(numbers)].map((day) => ({
    start: startOf(time, from, day),
    duration,
    repeat: 'monthly',
  }));
}

function windowsOf(entry: Entry, zone: string, note: Note): Settings[] {
  if (!entry.flag('active', true)) refuse('It is paused, and a window in Perseid cannot be');
  const [start, end] = [dateOf(entry, 'start_date', zone), dateOf(entry, 'end_date', zone)];
  if (end && end.toMillis() < Date.now())
    refuse("It is over. The time that it took is in the monitors' history.");
  const strategy = entry.text('strategy') ?? 'single';
  if (strategy !== 'single') return recurringWindows(entry, strategy, zone, note);
  if (!start || !end) refuse('It has no start or no end');
  return [{ start: start.toFormat("yyyy-MM-dd'T'HH:mm:ss"), duration: end.diff(start).toMillis() }];
}

function zoneOf(entry: Entry, settings: Entry[], note: Note): string {
  const own = entry.text('timezone');
  if (own && own !== 'SAME_AS_SERVER') return own;
  const server = settings.find((setting) => setting.value('key') === 'serverTimezone')?.json('value');
  if (typeof server === 'string' && server) return server;
  note("Its times are taken as UTC, since the file does not have the server's time zone");
  return 'UTC';
}

export async function addMaintenance(plan: Plan, database: Sqlite, members: Members): Promise<void> {
  const settings = database.entries('setting');
  const monitorsOf = linksOf(database, 'monitor_maintenance', 'maintenance_id');
  const pagesOf = linksOf(database, 'maintenance_status_page', 'maintenance_id');
  for (const entry of database.entries('maintenance')) {
    const title = entry.label('title', 'Maintenance');
    await plan.attempt(title, (note) => {
      const timeZone = zoneOf(entry, settings, note);
      const windows = windowsOf(entry, timeZone, note);
      const affected = monitorsOf(entry).flatMap((link) => members.get(link.label('monitor_id', '')) ?? []);
      if (affected.length === 0) refuse('It covers no monitor that is carried over');
      const monitors = [...new Set(affected.map(({ key }) => key))];
      const announcement = pagesOf(entry).length > 0 && {
        publicTitle: title,
        publicText: entry.text('description'),
      };
      for (const window of windows)
        plan.addWindow([entry.text('id'), title], { title, monitors, timeZone, ...window, ...announcement });
    });
  }
}
