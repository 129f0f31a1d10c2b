// The errors that a form finds itself, and which of the server's still hold.
import type { FieldErrors } from '../../core/errors';
import type { Field } from '../../core/fields';
import { isSame, type Values } from './values';

/** The API takes a bare number as milliseconds and "BST" as Bangladesh, which nobody means who types them. */
function ambiguityOf({ widget }: Field, text: string): string | undefined {
  if (widget === 'duration' && Number(text) > 0)
    return 'Must be a time with its unit, such as 30s, 5m, 2h or 7d';
  if (widget === 'timeZone' && !/\/|^UTC$/i.test(text))
    return 'Must be a zone from the list, such as Europe/London. A short form can stand for several.';
  return undefined;
}

export function ambiguitiesIn(fields: Field[], values: Values, prefix = ''): FieldErrors {
  const found = fields.map((field): FieldErrors => {
    const [value, path, members = []] = [values[field.name], prefix + field.name, field.fields];
    const message = typeof value === 'string' && ambiguityOf(field, value.trim());
    if (message) return { [path]: message };
    if (!value || members.length === 0) return {};
    // The entries of a list are taken as fields that are named by their positions.
    const inner = Array.isArray(value)
      ? value.map((_, index) => ({ ...field, name: String(index) }))
      : members;
    return ambiguitiesIn(inner, value as Values, `${path}.`);
  });
  return Object.assign({}, ...found) as FieldErrors;
}

function valueAt(values: Values, path: string): unknown {
  return path.split('.').reduce<unknown>((value, key) => (value ? (value as Values)[key] : null), values);
}

/** An error is about the value that was sent, so it goes once its field holds another. */
export function errorsThatHold(errors: FieldErrors, fields: Field[], sent: Values, now: Values): FieldErrors {
  const isKept = (path: string): boolean => isSame(valueAt(sent, path), valueAt(now, path));
  const holds = (path: string): boolean =>
    isKept(path) && isKept(fields.find(({ name }) => name === path)?.alternative ?? path);
  return Object.fromEntries(Object.entries(errors).filter(([path]) => holds(path)));
}

/** The errors at and below `name`, by their paths from there. Its own has the path "". */
export function errorsUnder(errors: FieldErrors, name: string | number): FieldErrors {
  const under = Object.entries(errors).filter(([path]) => `${path}.`.startsWith(`${name}.`));
  return Object.fromEntries(under.map(([path, message]) => [path.slice(String(name).length + 1), message]));
}
