import type { z } from 'zod';
import { invalid } from './errors';
import { describeFields, type Field } from './fields';
import { restoreSecrets } from './secrets';
import { suggest, validate } from './validate';

export interface Form {
  type: string;
  label: string;
  fields: Field[];
}

/** Things of several types, such as monitors or channels, where a `type` field picks the schema. */
export class Catalog<Entry extends { label: string; schema: z.ZodObject }> {
  readonly forms: Form[];
  private readonly entries: Map<string, Entry & { fields: Field[] }>;

  constructor(
    entries: Record<string, Entry>,
    readonly defaultType?: string,
  ) {
    this.entries = new Map(
      Object.entries(entries).map(([type, entry]) => [
        type,
        { ...entry, fields: describeFields(entry.schema) },
      ]),
    );
    this.forms = [...this.entries].map(([type, { label, fields }]) => ({ type, label, fields }));
  }

  has(type: string): boolean {
    return this.entries.has(type);
  }

  get(type: string): Entry & { fields: Field[] } {
    const entry = this.entries.get(type);
    if (entry) return entry;
    const known = [...this.entries.keys()];
    throw invalid({ type: `Must be one of: ${known.join(', ')}.${suggest(type, known)}` });
  }

  /** Validates `input`. A null clears a field, and a secret's mark is filled from `stored`. */
  parse(input: unknown, stored?: object): { type: string } & Record<string, unknown> {
    if (typeof input !== 'object' || input === null || Array.isArray(input))
      throw invalid({ '': 'Must be an object' });
    const given = Object.fromEntries(
      Object.entries(input).filter(([, value]) => value !== null && value !== undefined),
    );
    const named: unknown = given.type ?? this.defaultType;
    const type = typeof named === 'string' ? named.trim().toLowerCase() : '';
    const { schema, fields } = this.get(type);
    return { ...validate(schema, restoreSecrets(fields, { ...given, type }, stored)), type };
  }

  /** Applies `changes` to `stored`. With a change of type, the fields that the new type lacks are dropped. */
  merge(stored: { type: string }, changes: Record<string, unknown>): Record<string, unknown> {
    const type = typeof changes.type === 'string' ? changes.type.trim().toLowerCase() : stored.type;
    const { shape } = this.get(type).schema;
    return { ...Object.fromEntries(Object.entries(stored).filter(([name]) => name in shape)), ...changes };
  }
}
