import { isRecord } from '../../core/collections';
import { DAY, MINUTE, SECOND } from '../../core/duration';
import { parseMonitor, targetOf } from '../../probes/monitors';
import { standingStart } from '../calendar';
import { Entry } from '../entry';
import { limitCount, Plan, refuse, type Note, type Settings } from '../plan';
import { Providers } from './channels';
import { checkOf } from './checks';
import { describeVariables, durationOf, withoutEscapes } from './values';

const COMMON_KEYS = ['enabled', 'name', 'group', 'alerts', 'maintenance-windows', 'extra-labels', 'ui'];
const ENDPOINT_KEYS = [
  'url',
  'method',
  'body',
  'graphql',
  'headers',
  'interval',
  'conditions',
  'dns',
  'client',
];
const CLIENT_KEYS = ['timeout', 'insecure', 'ignore-redirect', 'proxy-url', 'oauth2', 'network'];
/** Without these, the check would fail although the target is well. */
const ACCESS_KEYS = ['tls', 'tunnel', 'identity-aware-proxy', 'dns-resolver'];
const LOST_SECTIONS = {
  remote: "Endpoints that are shown from other Gatus instances are imported from those instances' files",
  announcements: 'Announcements are not carried over',
  connectivity: 'Checks go on while the connection to the internet is down',
};

export function looksLikeGatus(text: string): boolean {
  return /^ {0,8}["']?((external-)?endpoints|suites)["']? *:(\s|$)/m.test(text);
}

/** As Gatus merges a folder: lists are joined, and mappings are merged. */
function merge(first: unknown, second: unknown): unknown {
  if (Array.isArray(first) && Array.isArray(second))
    return [...(first as unknown[]), ...(second as unknown[])];
  if (!isRecord(first) || !isRecord(second)) return second ?? first;
  const merged = new Map(Object.entries(first));
  for (const [name, value] of Object.entries(second)) merged.set(name, merge(merged.get(name), value));
  return Object.fromEntries(merged);
}

function heartbeatOf(endpoint: Entry, note: Note): Settings {
  const period = durationOf(endpoint.child('heartbeat'), 'interval');
  if (!period)
    note(
      'It had no heartbeat interval, so it is down only when its job reports a failure or is silent for a year',
    );
  const token = endpoint.text('token');
  const isUsable = /^[\w-]{8,100}$/.test(token ?? '');
  note(
    `Its job must call Perseid's ping URL${isUsable ? ', /ping/ and the same token,' : ''} in place of Gatus's API`,
  );
  return { type: 'heartbeat', period: period ?? 366 * DAY, token: isUsable ? token : undefined };
}

function polledOf(endpoint: Entry, alerts: Entry[], note: Note): Settings {
  const interval = durationOf(endpoint, 'interval') ?? MINUTE;
  const check = { ...checkOf(endpoint, note), interval };
  if (alerts.length === 0) return check;
  if (alerts.some((alert) => (alert.number('success-threshold') ?? 1) > 1))
    note('It is up again after one good check: success-threshold has no counterpart');
  const failures = Math.min(...alerts.map((alert) => alert.number('failure-threshold') || 3));
  return { ...check, retries: Math.min(failures - 1, 100), retryInterval: Math.min(interval, DAY) };
}

/** Says whether the monitor must wait for someone to complete it. */
function noteUnread(endpoint: Entry, known: string[], note: Note): boolean {
  const client = endpoint.child('client');
  const unread = [
    ...endpoint.others([...COMMON_KEYS, ...known]),
    ...client.others([...CLIENT_KEYS, ...ACCESS_KEYS]),
  ];
  if (unread.length > 0) note(`These settings have no counterpart: ${unread.slice(0, 20).join(', ')}`);
  const missing = ACCESS_KEYS.filter((name) => client.has(name));
  for (const name of missing) {
    const mend =
      name === 'tls'
        ? 'Paste the client certificate and its key into the monitor'
        : 'See that Perseid reaches it';
    note(`It is paused, because client.${name} is not carried over. ${mend}, then resume it.`);
  }
  return missing.length > 0;
}

function addWindow(plan: Plan, window: Entry, title: string, monitors: string[]): void {
  if (!window.flag('enabled', true)) refuse('It is switched off');
  if (monitors.length === 0) refuse('It covers no monitor that is carried over');
  const weekdays = window.texts('every').map((day) => day.slice(0, 3).toLowerCase());
  plan.addWindow([title, window.raw], {
    title,
    monitors,
    start: standingStart(window.text('start') ?? ''),
    duration: durationOf(window, 'duration'),
    timeZone: window.text('timezone'),
    ...(weekdays.length > 0 ? { repeat: 'weekly', weekdays } : { repeat: 'daily' }),
  });
}

async function addEndpoint(
  plan: Plan,
  providers: Providers,
  given: Entry,
  isExternal: boolean,
): Promise<void> {
  const { entry: endpoint, variables } = withoutEscapes(given);
  const [name, group] = [endpoint.label('name', 'An endpoint without a name'), endpoint.label('group', '')];
  const alerts = await plan.attempt(name, () =>
    given
      .children('alerts')
      .map((alert) => providers.withDefaults(alert))
      .filter((alert) => alert.flag('enabled', true)),
  );
  if (!alerts) return;
  const channels: (string | undefined)[] = [];
  for (const alert of alerts) channels.push(await providers.channelFor(alert, group, name));

  const added = await plan.attempt(name, (note) => {
    const needs = variables.length > 0 && describeVariables(variables);
    if (needs && /^\s*\$|:\$/.test(endpoint.text('url') ?? ''))
      refuse(`${needs}. Fill that in, and import the file again.`);
    if (needs) note(`${needs}. It is paused: fill that in, then resume it.`);
    const isIncomplete = noteUnread(endpoint, isExternal ? ['token', 'heartbeat'] : ENDPOINT_KEYS, note);
    for (const alert of alerts.filter((_, index) => !channels[index]))
      note(`Its alert by ${alert.label('type', 'no provider')} is not carried over`);
    const reminders = alerts.flatMap((alert) => durationOf(alert, 'minimum-reminder-interval') ?? []);
    const labels = Object.entries(endpoint.value('extra-labels') ?? {});
    const config = parseMonitor({
      ...(isExternal ? heartbeatOf(endpoint, note) : polledOf(endpoint, alerts, note)),
      name: endpoint.text('name'),
      group: group || undefined,
      tags: labels.length > 0 ? labels.map((pair) => pair.join(':')) : undefined,
      channels: [...new Set(channels.filter(Boolean))],
      remindEvery: reminders.length > 0 ? Math.max(5 * SECOND, Math.min(...reminders)) : 0,
    });
    const windows = endpoint.children('maintenance-windows');
    const paused = !endpoint.flag('enabled', true) || isIncomplete || Boolean(needs);
    const key = plan.distinctKey(group, name, config.type, config.token ?? targetOf(config));
    plan.monitors.push({ key, config, paused });
    return { key, windows };
  });
  const title = `Maintenance of ${name}`;
  for (const window of added?.windows ?? [])
    await plan.attempt(title, () => addWindow(plan, window, title, added ? [added.key] : []));
}

export async function readGatus(files: { name: string; value: unknown }[]): Promise<Plan> {
  const stray = files.find(({ value }) => value !== undefined && !isRecord(value));
  if (stray) refuse(`${stray.name} is not part of a Gatus configuration`);
  const config = new Entry(files.map(({ value }) => value).reduce(merge, {}));
  const [endpoints, external] = [config.children('endpoints'), config.children('external-endpoints')];
  const suites = config.children('suites');
  if (limitCount([...endpoints, ...external, ...suites], 'endpoints').length === 0)
    refuse('The Gatus configuration has no endpoints');

  const plan = new Plan('gatus', 'Gatus configuration');
  const providers = new Providers(plan, config.child('alerting'));
  await providers.addAll();
  for (const endpoint of endpoints) await addEndpoint(plan, providers, endpoint, false);
  for (const endpoint of external) await addEndpoint(plan, providers, endpoint, true);
  for (const suite of suites)
    plan.skip(suite.label('name', 'Suite'), 'A suite is not converted. Build it as a flow monitor.');
  if (config.has('maintenance')) {
    const [title, all] = ['Gatus maintenance', plan.monitors.map(({ key }) => key)];
    await plan.attempt(title, () => addWindow(plan, config.child('maintenance'), title, all));
  }
  for (const [section, reason] of Object.entries(LOST_SECTIONS))
    if (config.has(section)) plan.skip(section, reason);
  return plan;
}
