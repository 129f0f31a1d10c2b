// Carries a plan out. Updates and removals go through the methods, so that they have the same effects as by hand.
import type { ChannelConfig } from '../../channels/channel';
import { newSigningSecret } from '../../channels/webhook';
import { inPortions } from '../../core/collections';
import type { Policy } from '../../core/escalation';
import { Refusal } from '../../core/errors';
import type { MaintenanceWindow } from '../../core/maintenance';
import { firstPosition, type Schedule } from '../../core/reports/schedule';
import type { Slo } from '../../core/slo';
import type { PageConfig } from '../../core/status-pages/schema';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import { recordAudits } from '../audit/record';
import * as channels from '../../features/channels/endpoints';
import type { Context } from '../definition';
import * as maintenance from '../../features/maintenance/endpoints';
import * as policies from '../../features/policies/endpoints';
import * as reportSchedules from '../../features/reports/schedules';
import * as slos from '../../features/slos/endpoints';
import * as statusPages from '../../features/status-pages/endpoints';
import { writePage } from '../../features/status-pages/save';
import { describeSteps } from './difference';
import { SECTIONS, type Section, type Settings } from './sections';
import type { Plan, Step } from './steps';
import { releaseTokens, removeMonitors, saveMonitors } from './write-monitors';

const BATCH_SIZE = 250;
const METHODS = { channels, policies, maintenance, slos, statusPages, reportSchedules };

type Single = keyof typeof METHODS;

/** A create method would choose the id itself. */
const INSERT: Record<
  Exclude<Single, 'statusPages'>,
  (store: Store, _id: string, settings: Settings) => Promise<unknown>
> = {
  channels: (store, _id, config) =>
    store.channels.insertOne({ _id, config: config as ChannelConfig, failures: 0 }),
  policies: (store, _id, policy) => store.policies.insertOne({ _id, ...(policy as Policy) }),
  maintenance: (store, _id, window) => store.maintenance.insertOne({ _id, ...(window as MaintenanceWindow) }),
  slos: (store, _id, slo) => store.slos.insertOne({ _id, ...(slo as Slo) }),
  reportSchedules: (store, _id, schedule) =>
    store.reportSchedules.insertOne({
      _id,
      ...(schedule as Schedule),
      ...firstPosition(schedule as Schedule, Date.now()),
    }),
};

async function savePage(context: Context, { key, wanted }: Step): Promise<void> {
  const { passwordHash, ...config } = wanted as PageConfig & { passwordHash?: string };
  const pages = context.store.statusPages;
  // The page that has this slug or domain now is about to be changed or removed.
  const others = { _id: { $ne: key } };
  await pages.updateOne(
    { ...others, 'config.slug': config.slug },
    { $set: { 'config.slug': newId().toLowerCase() } },
  );
  if (config.domain)
    await pages.updateOne(
      { ...others, 'config.domain': config.domain },
      { $unset: { 'config.domain': true } },
    );
  await writePage(
    context,
    { _id: key, config, passwordHash },
    (await pages.findOne({ _id: key })) ?? undefined,
  );
}

async function save(context: Context, section: Single, step: Step): Promise<void> {
  if (section === 'statusPages') return savePage(context, step);
  const { key, stored, wanted = {} } = step;
  if (!stored) await INSERT[section](context.store, key, wanted);
  // A new channel's fall-back may be yet to come. For the others, the update starts what follows from a save.
  if (!stored && section === 'channels') return;
  const cleared = Object.fromEntries(Object.keys(stored?.settings ?? {}).map((name) => [name, null]));
  await METHODS[section].update.run({ ...cleared, ...wanted, _id: key }, context);
}

async function writeBatch(context: Context, section: Section, steps: Step[]): Promise<void> {
  const [first] = steps;
  if (!first) return;
  if (section === 'monitors') await (first.wanted ? saveMonitors : removeMonitors)(context.store, steps);
  else if (first.wanted) await save(context, section, first);
  else await METHODS[section].remove.run({ _id: first.key }, context);

  const { user, address } = context;
  const entries = (await describeSteps(steps)).map(({ action, key, name, changes }) => ({
    ...{ by: user.username, via: user.via, address },
    ...{ action: `${section}.${action}`, subject: { _id: key, name }, changes },
  }));
  await recordAudits(context, entries);
}

async function writeSection(context: Context, section: Section, steps: Step[]): Promise<void> {
  const size = section === 'monitors' ? BATCH_SIZE : 1;
  for (const portion of inPortions(steps, size)) await writeBatch(context, section, portion);
}

/** Gives each webhook without a signing secret one, and returns those by their channels' keys. */
export function addSigningSecrets({ steps }: Plan): Record<string, string> {
  const made: Record<string, string> = {};
  for (const { section, key, wanted } of steps) {
    if (section === 'channels' && wanted?.type === 'webhook' && !wanted.secret)
      made[key] = wanted.secret = newSigningSecret();
  }
  return made;
}

/** There are no transactions. The order makes sure that nothing ever refers to what is missing, and deletes last. */
export async function writePlan({ steps }: Plan, context: Context): Promise<void> {
  const stepsOf = (section: Section): Step[] => steps.filter((step) => step.section === section);
  try {
    await releaseTokens(context.store, stepsOf('monitors'));
    for (const section of SECTIONS) {
      const saved = stepsOf(section).filter(({ wanted }) => wanted);
      await writeSection(context, section, [
        ...saved.filter(({ stored }) => !stored),
        ...saved.filter(({ stored }) => stored),
      ]);
    }
    for (const section of SECTIONS.toReversed())
      await writeSection(
        context,
        section,
        stepsOf(section).filter(({ wanted }) => !wanted),
      );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal('conflict', `Only part of the file was applied, so apply it again. ${error.message}`);
  }
}
