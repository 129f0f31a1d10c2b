import { channelTypes } from '../channels/channels';
import { maskSecrets } from '../core/secrets';
import { monitorTypes, targetOf } from '../probes/monitors';
import type { History } from './history';
import type { Plan, Settings, Skipped } from './plan';

/** `exists` is set where the plan was held against a database. */
type Item = Settings & { exists?: boolean };

/** A plan as it may be shown: without secrets, and with names in place of keys. */
export interface Preview {
  format: string;
  monitors: (Item & { name: string; type: string; target: string; paused: boolean; group?: string })[];
  channels: (Item & { name: string; type: string })[];
  maintenance: (Item & { title: string })[];
  statusPages: (Item & { title: string; slug: string })[];
  history?: Omit<History, 'monitors' | 'oldest' | 'newest'> & { oldest?: string; newest?: string };
  skipped: Skipped[];
}

export function previewOf(plan: Plan, existing?: ReadonlyMap<string, unknown>): Preview {
  const names = new Map([...plan.monitors, ...plan.channels].map(({ key, config }) => [key, config.name]));
  const nameOf = (key: string): string | undefined => names.get(key);
  const { history } = plan;
  return {
    format: plan.format,
    monitors: plan.monitors.map(({ key, id, config, paused }) => ({
      ...maskSecrets(monitorTypes.get(config.type).fields, config),
      channels: config.channels?.map(nameOf),
      target: targetOf(config),
      paused,
      origin: { source: plan.source, id },
      exists: existing?.has(key),
    })),
    channels: plan.channels.map(({ key, config }) => ({
      ...maskSecrets(channelTypes.get(config.type).fields, config),
      exists: existing?.has(key),
    })),
    maintenance: plan.maintenance.map(({ key, window }) => ({
      ...window,
      monitors: window.monitors.map(nameOf),
      exists: existing?.has(key),
    })),
    statusPages: plan.statusPages.map(({ key, page }) => ({
      ...page,
      monitors: page.monitors.map(({ monitorId, ...entry }) => ({ name: nameOf(monitorId), ...entry })),
      exists: existing?.has(key),
    })),
    history: history && {
      checks: history.checks,
      summaries: history.summaries,
      oldest: history.oldest?.toISOString(),
      newest: history.newest?.toISOString(),
    },
    skipped: plan.skipped.toSorted((first, second) => Number(first.partly) - Number(second.partly)),
  };
}
