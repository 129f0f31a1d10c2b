// A collection is not read in one instant. If a name passes from one document to another meanwhile, the backup has it
// twice, and its unique index could not be made again.
import { BSON, type Document } from 'mongodb';

function valuesAt(value: unknown, path: string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((entry: unknown) => valuesAt(entry, path));
  const [name, ...rest] = path;
  if (name === undefined) return value === undefined ? [] : [value];
  return typeof value === 'object' && value !== null ? valuesAt((value as Document)[name], rest) : [];
}

const textOf = (value: unknown): string => BSON.EJSON.stringify({ value });

export class UniqueKeys {
  private readonly indexes: Document[];
  private readonly keysById = new Map<string, Set<string>>();

  /** Partial indexes are skipped, since only the database can tell which documents they hold. */
  constructor(indexes: Document[]) {
    this.indexes = indexes.filter(
      ({ unique, partialFilterExpression }) => unique && !partialFilterExpression,
    );
  }

  note(bson: Uint8Array): void {
    if (this.indexes.length === 0) return;
    const document = BSON.deserialize(bson);
    const keys = this.indexes.flatMap(({ name, key }) => {
      const fields = Object.keys(key as Document).map((path) => valuesAt(document, path.split('.')));
      if (fields.every((values) => values.length === 0)) return [];
      return (fields.length === 1 ? fields.flat() : [fields]).map((value) => textOf([name, value]));
    });
    if (keys.length > 0) this.keysById.set(textOf(document._id), new Set(keys));
  }

  forget(id: unknown): void {
    this.keysById.delete(textOf(id));
  }

  get hasClash(): boolean {
    const keys = [...this.keysById.values()].flatMap((own) => [...own]);
    return new Set(keys).size < keys.length;
  }
}
