// Where one thing names another. The labelled fields say so, which lets a new field of that kind work here unaided.
import type { Field } from '../../core/fields';
import type { Entry } from '../../core/status-pages/schema';
import { fieldsOf, type Section, type Settings } from './sections';

export interface Reference {
  section: Section;
  key: string;
  path: string;
}

type Keep = (reference: Reference) => boolean;

function filterField({ source, fields }: Field, value: unknown, keep: Keep, path: string): unknown {
  // Agents are not set up by a file, so their names stay as they are.
  if (source === 'locations') return value;
  if (source && Array.isArray(value))
    return value.filter((key: string, index) => keep({ section: source, key, path: `${path}.${index}` }));
  if (source) return keep({ section: source, key: String(value), path }) ? value : undefined;
  if (!fields || !Array.isArray(value)) return value;
  return value.map((entry: Settings, index) => filterAll(fields, entry, keep, `${path}.${index}.`));
}

function filterAll(fields: Field[], settings: Settings, keep: Keep, prefix: string): Settings {
  const copy = { ...settings };
  for (const field of fields.filter(({ name }) => settings[name] !== undefined)) {
    copy[field.name] = filterField(field, settings[field.name], keep, prefix + field.name);
    if (copy[field.name] === undefined) delete copy[field.name];
  }
  return copy;
}

/** A copy with only the references that `keep` accepts. */
export function filterReferences(section: Section, settings: Settings, keep: Keep): Settings {
  if (section !== 'statusPages') return filterAll(fieldsOf(section, settings), settings, keep, '');
  const monitors = (settings.monitors as Entry[]).filter(({ monitorId }, index) =>
    keep({ section: 'monitors', key: monitorId, path: `monitors.${index}` }),
  );
  return { ...settings, monitors };
}

export function referencesOf(section: Section, settings: Settings): Reference[] {
  const found: Reference[] = [];
  filterReferences(section, settings, (reference) => found.push(reference) > 0);
  return found;
}
