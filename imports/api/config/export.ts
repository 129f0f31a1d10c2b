import type { Store } from '../../db/store';
import { loadCurrent, portableSettings, type Current } from './current';
import { pacer } from '../../jobs/pace';
import { bySection, SECTIONS, type ConfigFile, type Section, type Settings } from './sections';
import { spell } from './spelling';

export interface Exported {
  config: ConfigFile;
  leftOut: { section: Section; key: string; reason: string }[];
}

/** Names are easier to find than ids, and a fixed order keeps the diff between two exports small. */
function inOrder(things: Current[Section]): string[] {
  const sortKeys = new Map(
    [...things].map(([key, { settings }]) => [
      key,
      `${String(settings.name ?? settings.title).toLowerCase()}\n${key}`,
    ]),
  );
  return [...sortKeys].sort(([, first], [, second]) => (first < second ? -1 : 1)).map(([key]) => key);
}

export async function exportConfig(store: Store, secrets: boolean): Promise<Exported> {
  const current = await loadCurrent(store);
  const config = bySection((): Record<string, Settings> => ({}));
  const leftOut: Exported['leftOut'] = [];
  const pace = pacer();
  for (const section of SECTIONS) {
    for (const key of inOrder(current[section])) {
      await pace();
      const thing = current[section].get(key);
      if (!thing || thing.monitor?.managed) continue;
      const settings = portableSettings(section, thing, current);
      // With the token that Perseid made, a job's URL also works on another install.
      const token = secrets && thing.monitor?.pingToken;
      if (settings)
        config[section][key] = spell(
          section,
          { ...settings, ...(token && { token }) },
          { secrets, defaults: false },
        );
      else leftOut.push({ section, key, reason: 'All of its monitors have been deleted or archived' });
    }
  }
  return { config, leftOut };
}
