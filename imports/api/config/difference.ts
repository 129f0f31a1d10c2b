// A plan as people and the audit log see it. It holds no secret.
import { changesBetween, type Change, type Snapshot } from '../../core/changes';
import { HIDDEN } from '../../core/secrets';
import { pacer } from '../../jobs/pace';
import type { Section, Settings } from './sections';
import { spell } from './spelling';
import type { Step } from './steps';

/** A longer list of monitors is shown by what leaves it and what joins it. */
const MAX_LISTED_WHOLE = 10;

export interface Difference {
  action: 'create' | 'update' | 'remove';
  section: Section;
  key: string;
  name: string;
  changes: Change[];
}

function snapshot(section: Section, settings: Settings, defaults: boolean): Snapshot {
  const { passwordHash, ...stored } = spell(section, settings, { secrets: true, defaults });
  const masked = spell(section, settings, { secrets: false, defaults });
  if (typeof masked.logo === 'string')
    masked.logo = `an image of ${Math.ceil((masked.logo.length * 0.75) / 1024)} KB`;
  if (passwordHash) [stored.password, masked.password] = [passwordHash, HIDDEN];
  return { stored, masked };
}

function abridgeLists(before: Snapshot, after: Snapshot): void {
  const lists = [before, after].map(({ masked }) => (masked.monitors ?? []) as unknown[]);
  if (lists.every((list) => list.length <= MAX_LISTED_WHOLE)) return;
  const [old, fresh] = lists.map((list) => new Set(list.map((entry) => JSON.stringify(entry))));
  before.masked.monitors = ['…', ...(lists[0] ?? []).filter((entry) => !fresh?.has(JSON.stringify(entry)))];
  after.masked.monitors = ['…', ...(lists[1] ?? []).filter((entry) => !old?.has(JSON.stringify(entry)))];
}

function describeStep({ section, key, stored, wanted }: Step): Difference {
  const action = stored && wanted ? 'update' : wanted ? 'create' : 'remove';
  // An update shows defaults, so that it reads "1m → 30s" and not "nothing → 30s".
  const [before, after] = [stored?.settings, wanted].map(
    (each) => each && snapshot(section, each, action === 'update'),
  );
  if (before && after) abridgeLists(before, after);
  const { name, title } = wanted ?? stored?.settings ?? {};
  return { action, section, key, name: String(name ?? title), changes: changesBetween(before, after) };
}

export async function describeSteps(steps: Step[]): Promise<Difference[]> {
  const differences: Difference[] = [];
  const pace = pacer();
  for (const step of steps) {
    await pace();
    differences.push(describeStep(step));
  }
  return differences;
}
