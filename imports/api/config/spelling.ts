// How settings are spelled for people: durations in words, secrets as marks, and in an export no defaults.
import { isDeepStrictEqual } from 'node:util';
import { writeDuration } from '../../core/duration';
import type { Field } from '../../core/fields';
import { maskSecrets } from '../../core/secrets';
import type { Entry } from '../../core/status-pages/schema';
import { KEPT_PASSWORD } from '../../features/status-pages/save';
import { fieldsOf, type Section, type Settings } from './sections';

interface Style {
  secrets: boolean;
  defaults: boolean;
}

function spellField({ widget, fields }: Field, value: unknown, style: Style): unknown {
  if (widget === 'duration') return writeDuration(Number(value));
  if (!fields) return value;
  return Array.isArray(value)
    ? value.map((entry: Settings) => spellAll(fields, entry, style))
    : spellAll(fields, value as Settings, style);
}

function spellAll(fields: Field[], settings: Settings, style: Style): Settings {
  const entries = Object.entries(settings).flatMap(([name, value]): [string, unknown][] => {
    const field = fields.find((each) => each.name === name);
    if (value === undefined || (!style.defaults && isDeepStrictEqual(value, field?.default))) return [];
    return [[name, field ? spellField(field, value, style) : value]];
  });
  return Object.fromEntries(entries);
}

function spellPage({ passwordHash, ...page }: Settings, { secrets }: Style): Settings {
  const monitors = (page.monitors as Entry[]).map((entry) =>
    Object.keys(entry).length === 1 ? entry.monitorId : entry,
  );
  return {
    ...page,
    monitors,
    ...(passwordHash ? (secrets ? { passwordHash } : { password: KEPT_PASSWORD }) : {}),
  };
}

export function spell(section: Section, settings: Settings, style: Style): Settings {
  const fields = fieldsOf(section, settings);
  if (section === 'statusPages') return spellAll(fields, spellPage(settings, style), style);
  const { name, type, ...rest } = style.secrets ? settings : maskSecrets(fields, settings);
  return spellAll(
    fields,
    { name, type: type === 'http' && !style.defaults ? undefined : type, ...rest },
    style,
  );
}
