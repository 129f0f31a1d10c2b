// A JSON Schema as people read it: a list of fields, each with its type, its limits and its meaning.
import { escapeHtml } from '../../core/text';
import { membersOf, type Schema } from './json-schema';

/** Text in which backticks mark code. */
export function prose(text: string): string {
  return escapeHtml(text).replace(/`([^`]+)`/g, '<code>$1</code>');
}

export function nameOfReference({ $ref = '' }: { $ref?: string }): string {
  return $ref.replace(/.*\//, '');
}

function choicesOf(schema: Schema): Schema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
}

function range(least: number | undefined, most: number | undefined, unit = ''): string {
  const [from, to] = [least, most].map((bound) => bound?.toLocaleString('en'));
  if (to) return ` (${from ? `${from} to` : 'up to'} ${to}${unit})`;
  return least ? ` (${from} or more${unit})` : '';
}

function typeOfChoice(schema: Schema): string {
  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (values) return values.map((value) => JSON.stringify(value)).join(' | ');
  if (schema.format === 'date-time') return 'date';
  if (schema.type === 'array')
    return `list${range(schema.minItems, schema.maxItems)} of ${typeOf((schema.items ?? {}) as Schema)}`;
  if (schema.type === 'string') return `string${range(undefined, schema.maxLength, ' characters')}`;
  return [schema.type ?? 'any'].flat().join(' | ') + range(schema.minimum, schema.maximum);
}

function typeOf(schema: Schema): string {
  return [...new Set(choicesOf(schema).map(typeOfChoice))].join(' | ');
}

/** The object that a field is, or is a list of. */
function objectsIn(schema: Schema): Schema[] {
  return choicesOf(schema).flatMap((choice) =>
    choice.items ? objectsIn(choice.items as Schema) : choice.properties ? [choice] : [],
  );
}

function fieldHtml(name: string, schema: Schema, isRequired: boolean): string {
  const fallback = JSON.stringify(schema.default);
  const facts = [
    escapeHtml(typeOf(schema)),
    fallback && `default <code>${escapeHtml(fallback)}</code>`,
    schema.writeOnly && 'secret',
  ];
  // A label that only repeats the name says nothing.
  const title = schema.title?.replace(/\W/g, '').toLowerCase() === name.toLowerCase() ? '' : schema.title;
  const meaning = prose([title, schema.description].filter(Boolean).join('. '));
  return [
    `<dt><code>${escapeHtml(name)}</code>${isRequired ? ' <em>required</em>' : ''}</dt>`,
    `<dd>${meaning}<small>${facts.filter(Boolean).join(' · ')}</small>`,
    `${objectsIn(schema).map(fieldsHtml).join('')}</dd>`,
  ].join('');
}

export function fieldsHtml(schema: Schema): string {
  const fields = membersOf(schema).map(([name, member]) =>
    fieldHtml(name, member, schema.required?.includes(name) ?? false),
  );
  const shared = (schema.allOf ?? []).map(nameOfReference).map((name) => name.replace(/Changes$/, ''));
  const further = shared.map(
    (name) => `<p>The fields of a <a href="#${name}">${name.toLowerCase()}</a>.</p>`,
  );
  const alternatives = (schema.anyOf ?? schema.oneOf ?? []).map(fieldsHtml).join('<p>Or:</p>');
  return further.join('') + alternatives + (fields.length > 0 ? `<dl>${fields.join('')}</dl>` : '');
}
