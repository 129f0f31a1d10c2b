// Finds the monitors that someone names on a command line.
import { z } from 'zod';
import { getOrAdd } from '../../core/collections';
import { Refusal } from '../../core/errors';
import type { Status } from '../../core/status';
import { quote } from '../../core/text';
import { suggest } from '../../core/validate';
import type { Store } from '../../db/store';
import type { StatusRow } from './rows';

const MAX_NAMED_IN_ERROR = 10;

const words = z.array(z.string().trim().min(1).max(200)).max(10_000).default([]);

/** A monitor is selected if any of the three has it. With none of them, all are. */
export const selectionSchema = z.strictObject({ names: words, tags: words, groups: words });

export type Selected = Status & Pick<StatusRow, '_id' | 'name' | 'target' | 'group' | 'tags'>;

function folded(text: string): string {
  return text.normalize().toLowerCase();
}

function indexBy(all: Selected[], wordsOf: (monitor: Selected) => string[]): Map<string, Selected[]> {
  const index = new Map<string, Selected[]>();
  for (const monitor of all)
    for (const word of wordsOf(monitor)) getOrAdd(index, word, () => []).push(monitor);
  return index;
}

function refuseAmbiguous(name: string, matches: Selected[]): never {
  const choices = matches.slice(0, MAX_NAMED_IN_ERROR).map(({ _id, target }) => `${_id} (${target})`);
  const more = matches.length > choices.length ? ', …' : '';
  throw new Refusal(
    'invalid',
    `${matches.length} monitors are named ${quote(name)}. Give one's id: ${choices.join(', ')}${more}`,
  );
}

/** An id wins over a name, and a name as it is spelled over one in another case. */
function findNamed(all: Selected[], names: string[]): Selected[] {
  if (names.length === 0) return [];
  const byId = indexBy(all, ({ _id }) => [_id]);
  const byName = indexBy(all, ({ name }) => [name]);
  const byFoldedName = indexBy(all, ({ name }) => [folded(name)]);
  return names.flatMap((name) => {
    const matches = byId.get(name) ?? byName.get(name) ?? byFoldedName.get(folded(name));
    if (!matches)
      throw new Refusal(
        'not-found',
        `No monitor has the name or id ${quote(name)}.${suggest(name, [...byName.keys()])}`,
      );
    return matches.length > 1 ? refuseAmbiguous(name, matches) : matches;
  });
}

/** Refuses an unknown tag or group, so that a typo in a deploy script does not silently select nothing. */
function findLabelled(index: Map<string, Selected[]>, labels: string[], noun: string): Selected[] {
  // Each repeat of a label would list all of its monitors again.
  return [...new Set(labels)].flatMap((label) => {
    const matches = index.get(label);
    if (matches) return matches;
    throw new Refusal(
      'not-found',
      `No monitor has the ${noun} ${quote(label)}.${suggest(label, [...index.keys()])}`,
    );
  });
}

/** Worst first. */
export async function selectMonitors(
  store: Store,
  { names, tags, groups }: z.output<typeof selectionSchema>,
): Promise<Selected[]> {
  const projection = { 'config.name': 1, 'config.group': 1, 'config.tags': 1, target: 1, status: 1 };
  const all = await store.monitors
    .find({ shelf: 'active' }, { projection, sort: { rank: 1, sortName: 1, _id: 1 } })
    .map(({ _id, config, target, status }) => ({
      _id,
      name: config.name,
      target,
      group: config.group,
      tags: config.tags ?? [],
      ...status,
    }))
    .toArray();
  if (names.length + tags.length + groups.length === 0) return all;
  const byTag = indexBy(all, (monitor) => monitor.tags);
  const byGroup = indexBy(all, ({ group }) => (group ? [group] : []));
  const selected = new Set([
    ...findNamed(all, names),
    ...findLabelled(byTag, tags, 'tag'),
    ...findLabelled(byGroup, groups, 'group'),
  ]);
  return all.filter((monitor) => selected.has(monitor));
}
