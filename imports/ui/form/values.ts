// What a form holds, and how that becomes what the server takes.
import { isRecord } from '../../core/collections';
import type { Field } from '../../core/fields';

export type Values = Record<string, unknown>;

/** What is typed over a stored secret. It keeps the secret's mark, for when the text is erased again. */
export class Retyped {
  constructor(
    readonly text: string,
    readonly mark: string,
  ) {}
}

/** For a form that has no schema on the server. The field is a required text, unless `more` says otherwise. */
export function fieldOf(name: string, label: string, more: Partial<Field> = {}): Field {
  return { name, label, widget: 'text', required: true, ...more };
}

export function isSame(first: unknown, second: unknown): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** What a new entry starts with: a required choice has its first option, and a required list one entry. */
export function initialValues(fields: Field[]): Values {
  const required = fields.filter((field) => field.required);
  return Object.fromEntries(
    required.flatMap(({ name, widget, options, fields: members = [] }): [string, unknown][] => {
      if (widget === 'list') return [[name, [initialValues(members)]]];
      return widget === 'select' ? [[name, options?.[0]]] : [];
    }),
  );
}

function textOf(value: unknown): unknown {
  return value instanceof Retyped ? value.text : value;
}

/** Whatever an entry holds beside its fields is kept, since the form gives no way to change that. */
function tidyEntry(fields: Field[], entry: Values): Values {
  const unshown = Object.entries(entry).filter(([name]) => !fields.some((field) => field.name === name));
  return { ...Object.fromEntries(unshown), ...toInput(fields, entry) };
}

function tidy({ widget, fields = [] }: Field, value: unknown): unknown {
  if (value === '' || value === undefined || value === null) return undefined;
  if (widget === 'list') return (value as Values[]).map((entry) => tidyEntry(fields, entry));
  if (widget === 'pairs' && isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([name, text]) => [name, textOf(text)]));
  if (widget !== 'group') return textOf(value);
  const group = toInput(fields, value as Values);
  return fields.some((field) => field.widget !== 'select' && field.name in group) ? group : undefined;
}

/** The values of `fields` as the server takes them, without what is empty. */
export function toInput(fields: Field[], values: Values): Values {
  const tidied = fields.map((field) => [field.name, tidy(field, values[field.name])]);
  return Object.fromEntries(tidied.filter(([, value]) => value !== undefined));
}

/** The fields in which two inputs differ, as an update takes them: null for one that was emptied. */
export function toChanges(fields: Field[], before: Values, after: Values): Values {
  const changed = fields.filter(({ name }) => !isSame(before[name], after[name]));
  return Object.fromEntries(changed.map(({ name }) => [name, after[name] ?? null]));
}
