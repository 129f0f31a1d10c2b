// A plan as people and the audit log see it. It holds no secret.
import { changesBetween, type Change, type Snapshot } from '../../core/changes';
import { nameIn, settingsOf, type Edit, type Kind, type Settings } from '../things/kind';
import { spell } from './spelling';

/** A longer list of monitors is shown by what leaves it and what joins it. */
const MAX_LISTED_WHOLE = 10;

export interface Difference {
  action: 'create' | 'update' | 'remove';
  section: string;
  key: string;
  name: string;
  changes: Change[];
}

function snapshot(kind: Kind, settings: Settings, defaults: boolean): Snapshot {
  const stored = spell(kind, settings, { secrets: true, defaults });
  const masked = spell(kind, settings, { secrets: false, defaults });
  return kind.section?.compared?.({ stored, masked }) ?? { stored, masked };
}

function abridgeLists(before: Snapshot, after: Snapshot): void {
  const lists = [before, after].map(({ masked }) => (masked.monitors ?? []) as unknown[]);
  if (lists.every((list) => list.length <= MAX_LISTED_WHOLE)) return;
  const [old, fresh] = lists.map((list) => new Set(list.map((entry) => JSON.stringify(entry))));
  before.masked.monitors = ['…', ...(lists[0] ?? []).filter((entry) => !fresh?.has(JSON.stringify(entry)))];
  after.masked.monitors = ['…', ...(lists[1] ?? []).filter((entry) => !old?.has(JSON.stringify(entry)))];
}

export function describeEdit({ kind, _id: key, stored, wanted }: Edit): Difference {
  const action = stored && wanted ? 'update' : wanted ? 'create' : 'remove';
  const present = stored && settingsOf(kind, stored);
  // An update shows defaults, so that it reads "1m → 30s" and not "nothing → 30s".
  const [before, after] = [present, wanted].map((each) => each && snapshot(kind, each, action === 'update'));
  if (before && after) abridgeLists(before, after);
  return {
    action,
    section: kind.name,
    key,
    name: nameIn(wanted ?? present) ?? key,
    changes: changesBetween(before, after),
  };
}
