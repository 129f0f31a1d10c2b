// The rules between things, which the methods check against the database, checked against the outcome of a plan.
import { parseChannel } from '../../channels/channels';
import { serverOf } from '../../channels/email/mail-server';
import type { EmailConfig } from '../../channels/email/schema';
import { findCycle } from '../../core/cycles';
import { HOME } from '../../core/locations';
import type { Schedule } from '../../core/reports/schedule';
import type { Entry } from '../../core/status-pages/schema';
import { quote } from '../../core/text';
import { suggest } from '../../core/validate';
import { CAPACITY } from '../capacity';
import { NO_MAIL_SERVER } from '../../features/reports/mail-rule';
import type { Services } from '../services';
import type { Current } from './current';
import { pacer } from '../../jobs/pace';
import type { Problems } from './problems';
import { referencesOf, type Reference } from './references';
import { NOUNS, SECTIONS, type Section, type Settings } from './sections';
import type { Plan } from './steps';

interface Review {
  plan: Plan;
  current: Current;
  problems: Problems;
  services: Services;
}

function written({ steps }: Plan, section: Section): [string, Settings][] {
  return steps.flatMap((step) => (step.section === section && step.wanted ? [[step.key, step.wanted]] : []));
}

function reportMissing(
  { plan, current, problems }: Review,
  holder: string,
  { section, key, path }: Reference,
): void {
  const message = current[section].has(key)
    ? `The ${NOUNS[section]} ${quote(key)} is not in the file, so --prune would remove it`
    : `There is no ${NOUNS[section]} with the key ${quote(key)}.${suggest(key, [...plan.outcome[section].keys()])}`;
  problems.add(`${holder}.${path}`, message);
}

/** What the file does not list may lose a reference, where deleting by hand would allow that too. */
function reportPruned(
  { plan, current, problems }: Review,
  section: Section,
  key: string,
  lost: Reference[],
): void {
  const monitor = current[section].get(key)?.monitor;
  if (lost.length === 0 || monitor?.shelf === 'archived') return;
  const needed = lost.find(
    (each) => section === 'policies' || each.section === 'policies' || monitor?.managed,
  );
  const holder = `the ${NOUNS[section]} ${quote(key)}${monitor?.managed ? ' in the settings file' : ''}`;
  if (needed)
    problems.add(`${needed.section}.${needed.key}`, `--prune would remove this, but ${holder} uses it`);
  else
    plan.notes.push(
      `${section}.${key} is not in the file, and loses ${lost.map((each) => `${each.section}.${each.key}`).join(', ')}.`,
    );
}

async function checkReferences(review: Review, section: Section): Promise<void> {
  const { plan, current } = review;
  const pace = pacer();
  for (const [key, settings] of plan.outcome[section]) {
    await pace();
    const missing = referencesOf(section, settings).filter(
      (each) => !plan.outcome[each.section].has(each.key),
    );
    if (plan.listed[section].has(key))
      missing.forEach((each) => reportMissing(review, `${section}.${key}`, each));
    else
      reportPruned(
        review,
        section,
        key,
        missing.filter((each) => current[each.section].has(each.key)),
      );
  }
}

async function checkCycles({ plan, problems }: Review): Promise<void> {
  const parentsOf = (key: string): string[] => (plan.outcome.monitors.get(key)?.dependsOn ?? []) as string[];
  const pace = pacer();
  for (const [key] of written(plan, 'monitors')) {
    await pace();
    const cycle = findCycle(key, parentsOf);
    if (cycle) return problems.add(`monitors.${key}.dependsOn`, `This makes a cycle: ${cycle.join(' → ')}`);
  }
}

/** A value, the place where it is claimed, and whom it then stands for. */
type Claim = [value: unknown, path: string, owner: string];

function checkUnique(
  { plan, problems }: Review,
  section: Section,
  claimsOf: (key: string, settings: Settings) => Claim[],
): void {
  const owners = new Map<unknown, { key: string; owner: string }>();
  // What is written comes last, so that it is the one that is blamed.
  const changed = new Map(written(plan, section));
  const kept = [...plan.outcome[section]].filter(([key]) => !changed.has(key));
  for (const [key, settings] of [...kept, ...changed]) {
    for (const [value, path, owner] of claimsOf(key, settings).filter(([each]) => each !== undefined)) {
      const first = owners.get(value) ?? { key, owner };
      owners.set(value, first);
      if (first.owner !== owner)
        problems.add(`${section}.${key}.${path}`, `Is taken by the ${NOUNS[section]} ${quote(first.key)}`);
    }
  }
}

function checkPages(review: Review): void {
  for (const name of ['slug', 'domain'])
    checkUnique(review, 'statusPages', (key, page) => [[page[name], name, key]]);
  checkUnique(review, 'statusPages', (_key, { monitors }) =>
    (monitors as Entry[]).map(({ badgeId, monitorId }, index) => [
      badgeId,
      `monitors.${index}.badgeId`,
      monitorId,
    ]),
  );
  const ownDomain = new URL(review.services.links.to()).hostname;
  for (const [key, { domain }] of written(review.plan, 'statusPages')) {
    if (domain === ownDomain)
      review.problems.add(`statusPages.${key}.domain`, 'This is the domain of Perseid itself');
  }
}

function checkMail({ plan, problems, services }: Review): void {
  for (const [key, schedule] of written(plan, 'reportSchedules')) {
    const { channel, recipients } = schedule as Schedule;
    if (!channel && recipients.length === 0) continue;
    const config = channel
      ? plan.outcome.channels.get(channel)
      : parseChannel({ type: 'email', name: key, to: recipients });
    const place = `reportSchedules.${key}.channel`;
    if (config?.type !== 'email') problems.add(place, 'Must be an email channel');
    else if (!serverOf(config as EmailConfig, services.mail.url)) problems.add(place, NO_MAIL_SERVER);
  }
}

/** Agents are not set up by a file, since each needs a token. */
async function checkLocations({ plan, problems, services }: Review): Promise<void> {
  const known = [HOME, ...(await services.store.agents.distinct('_id'))];
  for (const [key, { locations = [] }] of written(plan, 'monitors')) {
    const missing = (locations as string[]).find((name) => !known.includes(name));
    if (missing !== undefined)
      problems.add(
        `monitors.${key}.locations`,
        `There is no agent named ${quote(missing)}.${suggest(missing, known)}`,
      );
  }
}

export async function checkRules(review: Review): Promise<void> {
  const { plan, current, problems } = review;
  for (const section of SECTIONS) {
    if (plan.outcome[section].size > Math.max(CAPACITY[section], current[section].size))
      problems.add(section, `There can be ${CAPACITY[section].toLocaleString('en')} of these`);
    await checkReferences(review, section);
  }
  for (const [key, { fallback }] of written(plan, 'channels')) {
    if (fallback === key) problems.add(`channels.${key}.fallback`, 'A channel cannot be its own fall-back');
  }
  await checkCycles(review);
  await checkLocations(review);
  checkUnique(review, 'monitors', (key, { type, token }) =>
    type === 'heartbeat' ? [[token ?? current.monitors.get(key)?.monitor?.pingToken, 'token', key]] : [],
  );
  checkPages(review);
  checkMail(review);
}
