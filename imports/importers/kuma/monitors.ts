// What all of Kuma's monitors have: names, groups, tags, channels and timing. checks.ts has what differs by type.
import { DAY, plural, SECOND } from '../../core/duration';
import { oneLine, quote, shorten } from '../../core/text';
import { parseMonitor, targetOf } from '../../probes/monitors';
import type { Entry } from '../entry';
import { keyOf, type Note, type Plan, type PlannedMonitor, type Settings } from '../plan';
import { checkOf, intervalOf } from './checks';

const MAX_GROUP_DEPTH = 20;

/** What a backup holds within each monitor, and a database in other tables. */
interface DirectoryDeps {
  /** The key of each notification that is carried over, by Kuma's id. */
  channels: Map<string, string>;
  proxies: Entry[];
  channelIdsOf(monitor: Entry): string[];
  tagsOf(monitor: Entry): Entry[];
}

/** By Kuma's id: the monitor itself, or for a group all that are in it. */
export type Members = Map<string, PlannedMonitor[]>;

function idOf(monitor: Entry): string {
  return monitor.label('id', '');
}

/** Outermost first. */
function ancestorsOf(monitor: Entry, byId: Map<string, Entry>): Entry[] {
  const chain = [monitor];
  while (chain.length <= MAX_GROUP_DEPTH) {
    const parent = byId.get(chain[0]?.label('parent', '') ?? '');
    if (!parent || chain.includes(parent)) break;
    chain.unshift(parent);
  }
  return chain.slice(0, -1);
}

function fit(text: string, limit: number, what: string, note: Note): string {
  const whole = oneLine(text);
  if (whole.length <= limit) return whole;
  note(`${what} ${quote(whole)} is cut to ${limit} characters`);
  return shorten(whole, limit);
}

/** A group of Kuma's alerts when one of its members is down, so the members take over its channels. */
function commonOf(monitor: Entry, groups: Entry[], surroundings: DirectoryDeps, note: Note): Settings {
  const ids = [monitor, ...groups].flatMap(surroundings.channelIdsOf);
  const channels = ids.flatMap((id) => surroundings.channels.get(id) ?? []);
  if (channels.length < ids.length)
    note(
      channels.length > 0
        ? 'Some of its notifications are not carried over'
        : 'None of its notifications is carried over, so it alerts nobody',
    );
  if (monitor.has('description')) note('Its description is left out: a monitor has none in Perseid');
  const tags = surroundings
    .tagsOf(monitor)
    .map((tag) => [tag.text('name'), tag.text('value')].filter(Boolean).join(':'));
  const path = groups.map((group) => group.label('name', 'Group')).join(' / ');
  const reminder = (monitor.number('resendInterval') ?? 0) * intervalOf(monitor);
  return {
    name: monitor.has('name') ? fit(monitor.label('name', ''), 200, 'The name', note) : undefined,
    group: path ? fit(path, 100, 'The group', note) : undefined,
    tags: [...new Set(tags.filter(Boolean).map((tag) => fit(tag, 60, 'The tag', note)))].sort(),
    channels: [...new Set(channels)],
    remindEvery: reminder > 0 ? Math.min(Math.max(reminder, 5 * SECOND), 30 * DAY) : 0,
  };
}

/**
 * Nothing in Kuma's files names the instance, and its ids start at 1 in each. A database has the time at which a
 * monitor was made, with which either the name or the target may change. A backup must agree in both.
 */
function identityOf(
  plan: Plan,
  monitor: Entry,
  config: PlannedMonitor['config'],
): Omit<PlannedMonitor, 'config' | 'paused'> {
  const id = idOf(monitor) || undefined;
  const target = [config.type, config.token ?? targetOf(config)];
  const likeness = plan.distinctKey(id, config.name, target);
  const inDatabase = keyOf(likeness, 'database');
  const created = monitor.text('created_date');
  if (!created) return { id, key: likeness, sought: [likeness, inDatabase] };
  const [key, byTarget] = [keyOf(id, created, config.name), keyOf(id, created, target)];
  return { id, key, marks: [key, byTarget, inDatabase], sought: [key, byTarget, likeness] };
}

export async function addMonitors(
  plan: Plan,
  monitors: Entry[],
  surroundings: DirectoryDeps,
): Promise<Members> {
  const byId = new Map(monitors.filter(idOf).map((monitor) => [idOf(monitor), monitor]));
  const members: Members = new Map([...byId.keys()].map((id) => [id, []]));
  const isGroup = (monitor: Entry): boolean => monitor.value('type') === 'group';
  for (const [index, monitor] of monitors.entries()) {
    if (isGroup(monitor)) continue;
    await plan.attempt(monitor.label('name', `Monitor ${index + 1}`), (note) => {
      const groups = ancestorsOf(monitor, byId);
      const check = checkOf(monitor, surroundings.proxies, note);
      const config = parseMonitor({ ...check, ...commonOf(monitor, groups, surroundings, note) });
      const paused = [monitor, ...groups].some((each) => !each.flag('active', true));
      const planned = { ...identityOf(plan, monitor, config), config, paused };
      plan.monitors.push(planned);
      for (const owner of [monitor, ...groups]) members.get(idOf(owner))?.push(planned);
    });
  }
  for (const group of monitors.filter(isGroup)) {
    const count = members.get(idOf(group))?.length ?? 0;
    const reason = `It becomes the group of ${plural(count, 'monitor')}. A group has no state, history, tags or badge of its own.`;
    plan.skip(
      group.label('name', 'Group'),
      count > 0 ? reason : 'It is a group without a monitor that is carried over',
      count > 0,
    );
  }
  return members;
}
