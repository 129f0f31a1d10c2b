import type { Field } from '../../core/fields';

export type Values = Record<string, unknown>;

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

/** What outlasts a change of type: all but the values that the new form holds in another shape. */
export function carryOver(values: Values, from: Field[], to: Field[]): Values {
  const reshaped = to.filter((next) =>
    from.some(({ name, widget }) => name === next.name && widget !== next.widget),
  );
  return Object.fromEntries(
    Object.entries(values).filter(([name]) => !reshaped.some((field) => field.name === name)),
  );
}

function tidy(field: Field, value: unknown): unknown {
  if (value === '' || value === undefined) return undefined;
  if (field.widget === 'list') return (value as Values[]).map((entry) => toInput(field.fields ?? [], entry));
  if (field.widget !== 'group') return value;
  const group = toInput(field.fields ?? [], value as Values);
  const isFilled = field.fields?.some(({ name, widget }) => widget !== 'select' && group[name] !== undefined);
  return isFilled ? group : undefined;
}

/** The values of `fields` as the server takes them, without what is empty. */
export function toInput(fields: Field[], values: Values): Values {
  return Object.fromEntries(
    fields
      .map((field) => [field.name, tidy(field, values[field.name])])
      .filter(([, value]) => value !== undefined),
  );
}

/** For an update, where an emptied field must be named to be cleared. */
export function toChanges(fields: Field[], values: Values): Values {
  return { ...Object.fromEntries(fields.map(({ name }) => [name, null])), ...toInput(fields, values) };
}
