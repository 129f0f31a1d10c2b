import type { Thing } from '../../db/documents';
import { pacer } from '../../jobs/pace';
import type { Services } from '../services';
import { nameIn, settingsOf, type Kind, type Settings } from '../things/kind';
import { loadCurrent, portableSettings, sectionsOf, type ConfigFile } from './sections';
import { spell } from './spelling';

export interface Exported {
  config: ConfigFile;
  leftOut: { section: string; key: string; reason: string }[];
}

/** Sorts by name, which people can find, and then by id, so that the diff between two exports stays small. */
function inOrder(kind: Kind, things: Iterable<Thing> = []): Thing[] {
  return [...things]
    .map((thing) => ({ thing, sortKey: `${nameIn(settingsOf(kind, thing))?.toLowerCase()}\n${thing._id}` }))
    .sort((first, second) => (first.sortKey < second.sortKey ? -1 : 1))
    .map(({ thing }) => thing);
}

export async function exportConfig(services: Services, secrets: boolean): Promise<Exported> {
  const current = await loadCurrent(services);
  const exported: Exported = { config: {}, leftOut: [] };
  const pace = pacer();
  for (const kind of sectionsOf(services.kinds)) {
    const entries: Record<string, Settings> = (exported.config[kind.name] = {});
    for (const stored of inOrder(kind, current.get(kind.name)?.values())) {
      await pace();
      const settings = portableSettings(kind, stored, current);
      if (settings) entries[stored._id] = spell(kind, settings, { secrets, defaults: false }, stored);
      else if (!stored.managed)
        exported.leftOut.push({
          section: kind.name,
          key: stored._id,
          reason: 'All of its monitors have been deleted or archived',
        });
    }
  }
  return exported;
}
