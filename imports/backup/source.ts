// Turns a database's collections into the entries of a backup.
import { BSON, type Collection, type Db, type Document } from 'mongodb';
import { inPortions } from '../core/collections';
import { EXACT_TYPES } from './exact';
import { KIND, type Entry } from './file';
import { UniqueKeys } from './unique-keys';

/** Bounds the size of a query with `$in`. */
const IDS_AT_ONCE = 1000;

export interface Definition {
  name: string;
  type: string;
  options: Document;
  indexes: Document[];
}

export type Entries = AsyncGenerator<Entry>;

export interface Reading {
  filter?: Document;
  /** Called with each document. It must copy any bytes that it keeps, or they would keep a whole batch in memory. */
  watch?: (document: Document) => void;
  batchSize?: number;
}

export async function collectionsOf(database: Db): Promise<Omit<Definition, 'indexes'>[]> {
  const all = await database.listCollections({}, { nameOnly: false }).toArray();
  return all
    .filter(({ name }) => !name.startsWith('system.'))
    .map(({ name, type = 'collection', options = {} }) => ({ name, type, options }))
    .sort((first, second) => (first.name < second.name ? -1 : 1));
}

export class Source {
  private readonly read = new Map<string, { definition: Definition; keys: UniqueKeys }>();

  constructor(readonly database: Db) {}

  /** A secondary could be behind what was read before, which would undo the order of reading. */
  collection(name: string): Collection<{ _id: string } & Document> {
    return this.database.collection(name, { readPreference: 'primary' });
  }

  async unread(): Promise<string[]> {
    return (await collectionsOf(this.database))
      .map(({ name }) => name)
      .filter((name) => !this.read.has(name));
  }

  /** The collections in which a unique key was seen twice. */
  get clashes(): string[] {
    return [...this.read].filter(([, { keys }]) => keys.hasClash).map(([name]) => name);
  }

  private async open(name: string): Promise<{ definition: Definition; keys: UniqueKeys } | undefined> {
    const known = this.read.get(name);
    const found = known ? undefined : (await collectionsOf(this.database)).find((each) => each.name === name);
    if (!found) return known;
    const all = found.type === 'view' ? [] : await this.collection(name).listIndexes().toArray();
    const indexes = (all as Document[]).filter((index) => index.name !== '_id_' && !index.clustered);
    // A GridFS chunk is written once, and there are too many to remember.
    const opened = {
      definition: { ...found, indexes },
      keys: new UniqueKeys(name.endsWith('.chunks') ? [] : indexes),
    };
    this.read.set(name, opened);
    return opened;
  }

  /** A collection that does not exist gives nothing. */
  async *copy(name: string, { filter, watch, batchSize }: Reading = {}): Entries {
    const opened = await this.open(name);
    if (!opened) return;
    const { definition, keys } = opened;
    yield { kind: KIND.collection, bson: BSON.serialize(definition) };
    if (definition.type === 'view') return;
    // In the order of its ids, a scan meets no document twice, even one that is deleted and made again.
    const isWholeScan = !filter && definition.type === 'collection' && !definition.options.capped;
    const cursor = this.collection(name).find<Buffer>(filter ?? {}, {
      raw: true,
      batchSize,
      ...(isWholeScan && { sort: { _id: 1 } }),
    });
    for await (const bson of cursor) {
      keys.note(bson);
      watch?.(BSON.deserialize(bson));
      yield { kind: KIND.document, bson };
    }
  }

  /** Puts documents into the backup that the collection does not hold. */
  async *add(name: string, documents: AsyncIterable<Document> | Document[]): Entries {
    const opened = await this.open(name);
    if (!opened) throw new Error(`The database lacks the collection ${name}.`);
    yield { kind: KIND.collection, bson: BSON.serialize(opened.definition) };
    for await (const document of documents) yield { kind: KIND.document, bson: BSON.serialize(document) };
  }

  /** Takes back the copied documents whose `field` is one of `values`. */
  async *withdraw(name: string, values: unknown[], field = '_id'): Entries {
    const opened = values.length > 0 && (await this.open(name));
    if (!opened) return;
    if (field === '_id') for (const id of values) opened.keys.forget(id);
    yield { kind: KIND.collection, bson: BSON.serialize(opened.definition) };
    for (const some of inPortions(values, IDS_AT_ONCE))
      yield { kind: KIND.withdrawal, bson: BSON.serialize({ [field]: { $in: some } }) };
  }

  /** Puts the present versions of documents in place of those that were copied. One that is gone is only withdrawn. */
  async *copyAgain(name: string, ids: unknown[], watch?: Reading['watch']): Entries {
    yield* this.withdraw(name, ids);
    for (const some of inPortions(ids, IDS_AT_ONCE))
      yield* this.copy(name, { filter: { _id: { $in: some } }, watch });
  }

  idsOf(name: string, filter: Document): Promise<unknown[]> {
    const found = this.collection(name).find(filter, { projection: { _id: 1 }, ...EXACT_TYPES });
    return found.map(({ _id }): unknown => _id).toArray();
  }
}

/** The database changed so much while it was read that the copy is inconsistent. The backup has to start again. */
export class KeptChanging extends Error {}
