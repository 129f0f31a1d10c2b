// Works out what a file would change, and finds every mistake in it, before anything is written.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { isRecord } from '../../core/collections';
import { Refusal } from '../../core/errors';
import { validate } from '../../core/validate';
import type { Services } from '../services';
import { loadCurrent, portableSettings, type Current } from './current';
import { readEntry } from './entries';
import { pacer } from '../../jobs/pace';
import { Problems } from './problems';
import { checkRules } from './rules';
import { bySection, keySchema, SECTIONS, type Section, type Settings } from './sections';
import type { Plan, Step } from './steps';

const fileSchema = z.strictObject({
  ...bySection(() => z.custom<Settings>(isRecord, 'Must map keys to entries, such as "shop: {…}"').nullish()),
  $schema: z.string().optional(),
});

function sectionsOf(file: Settings): z.output<typeof fileSchema> {
  // A place for YAML's anchors, as in a Compose file.
  return validate(
    fileSchema,
    Object.fromEntries(Object.entries(file).filter(([name]) => !name.startsWith('x-'))),
  );
}

function isUnchanged({ section, stored, wanted }: Step, current: Current): boolean {
  if (!stored || stored.monitor?.managed) return false;
  const plain: unknown = JSON.parse(JSON.stringify(wanted));
  return (
    isDeepStrictEqual(plain, stored.settings) ||
    isDeepStrictEqual(plain, portableSettings(section, stored, current))
  );
}

async function planEntry(
  plan: Plan,
  current: Current,
  section: Section,
  [key, entry]: [string, unknown],
): Promise<void> {
  const stored = current[section].get(validate(keySchema, key));
  if (stored?.monitor?.managed && stored.monitor.shelf === 'active')
    throw new Refusal(
      'conflict',
      'The settings file has a monitor with this key. Take it out of one of the two files',
    );
  const step = { section, key, stored, wanted: await readEntry(section, key, entry, stored) };
  plan.outcome[section].set(key, step.wanted);
  if (isUnchanged(step, current)) plan.unchanged++;
  else plan.steps.push(step);
  if (stored?.monitor?.managed)
    plan.notes.push(`monitors.${key} was in the settings file. It is taken over, with its history.`);
}

function planPruning(plan: Plan, current: Current, section: Section): void {
  for (const [key, stored] of current[section]) {
    if (plan.listed[section].has(key) || !portableSettings(section, stored, current)) continue;
    plan.outcome[section].delete(key);
    plan.steps.push({ section, key, stored });
  }
}

/** With `prune`, what the file leaves out of a section that it has is removed. A section that it lacks is left alone. */
export async function makePlan(file: Settings, prune: boolean, services: Services): Promise<Plan> {
  const sections = sectionsOf(file);
  const current = await loadCurrent(services.store);
  const plan: Plan = {
    steps: [],
    unchanged: 0,
    outcome: bySection(
      (section) => new Map([...current[section]].map(([key, { settings }]) => [key, settings])),
    ),
    listed: bySection((section) => new Set(Object.keys(sections[section] ?? {}))),
    notes: [],
  };
  const [problems, pace] = [new Problems(), pacer()];
  for (const section of SECTIONS) {
    for (const entry of Object.entries(sections[section] ?? {})) {
      await pace();
      await planEntry(plan, current, section, entry).catch((error: unknown) =>
        problems.addRefusal(`${section}.${entry[0]}`, error),
      );
    }
    if (prune && sections[section]) planPruning(plan, current, section);
  }
  problems.throwIfAny();
  await checkRules({ plan, current, problems, services });
  problems.throwIfAny();
  return plan;
}
