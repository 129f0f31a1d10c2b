// The one boundary at which secrets are sealed and opened. Whoever is given this store sees them as text.
import type { AnyBulkWriteOperation, Document } from 'mongodb';
import { isRecord, mapValues } from '../../core/collections';
import type { CollectionName } from '../collections';
import type { Repository } from '../repository';
import type { Store } from '../store';
import type { Keyring } from './keyring';
import { changeAt, openAt, PLACES, sealAt, type Place } from './places';

/** Seals the parts of a query or a write, and opens what is read. */
class Sealer {
  constructor(
    private readonly places: Place[],
    private readonly keyring: Keyring,
  ) {}

  readonly open = <Found>(found: Found): Found =>
    this.places.reduce<unknown>(
      (document, place) =>
        changeAt(document, place.path.split('.'), (value) => openAt(place, value, this.keyring)),
      found,
    ) as Found;

  /** For a document, and for the dotted paths of `$set`. */
  readonly fields = (fields: Document): Document =>
    mapValues(fields, (given, key) =>
      this.places.reduce((value, place) => this.under(key, value, place), given),
    );

  readonly update = (update: Document): Document =>
    // A pipeline only moves what is stored.
    Array.isArray(update)
      ? update
      : mapValues(update, (fields, operator) =>
          isRecord(fields) && operator.startsWith('$set') ? this.fields(fields) : fields,
        );

  readonly filter = (filter: Document = {}): Document =>
    mapValues(filter, (condition, key) => {
      if (key.startsWith('$')) return Array.isArray(condition) ? condition.map(this.filter) : condition;
      const place = this.places.find(({ path, isSearched }) => isSearched && path === key);
      return place ? this.condition(condition, place) : condition;
    });

  readonly write = (write: AnyBulkWriteOperation): AnyBulkWriteOperation => {
    const parts: Record<string, (part: Document) => Document> = {
      filter: this.filter,
      update: this.update,
      document: this.fields,
      replacement: this.fields,
    };
    return mapValues(write, (operation) =>
      mapValues(operation as Document, (part, name) => parts[name]?.(part as Document) ?? part),
    ) as AnyBulkWriteOperation;
  };

  private under(key: string, value: unknown, place: Place): unknown {
    const { path, forms } = place;
    if (forms && key.startsWith(`${path}.`))
      throw new Error(`Write ${path} whole: only its type tells whether ${key} is secret`);
    if (key !== path && !path.startsWith(`${key}.`)) return value;
    const rest = path.split('.').slice(key.split('.').length);
    return changeAt(value, rest, (found) => sealAt(place, found, this.keyring));
  }

  /** A text, or an operator such as `$in` with texts. */
  private condition(condition: unknown, place: Place): unknown {
    if (Array.isArray(condition)) return condition.map((each) => this.condition(each, place));
    if (isRecord(condition)) return mapValues(condition, (operand) => this.condition(operand, place));
    return sealAt(place, condition, this.keyring);
  }
}

function sealing(raw: Repository<Document>, sealer: Sealer): Repository<Document> {
  const { open, fields, filter, update, write } = sealer;
  const operations: Record<keyof typeof raw, (first: never, second: never, third: never) => unknown> = {
    find: (query, options) => raw.find(filter(query), options).map(open),
    findOne: (query, options) => raw.findOne(filter(query), options).then(open),
    aggregate: (pipeline, options) => raw.aggregate(pipeline, options).map(open),
    distinct: (key, query) => raw.distinct(key, filter(query)),
    countDocuments: (query, options) => raw.countDocuments(filter(query), options),
    estimatedDocumentCount: () => raw.estimatedDocumentCount(),
    insertOne: (document, options) => raw.insertOne(fields(document), options),
    insertMany: (documents: Document[], options) => raw.insertMany(documents.map(fields), options),
    updateOne: (query, change, options) => raw.updateOne(filter(query), update(change), options),
    updateMany: (query, change, options) => raw.updateMany(filter(query), update(change), options),
    replaceOne: (query, document, options) => raw.replaceOne(filter(query), fields(document), options),
    findOneAndUpdate: (query, change, options) =>
      raw.findOneAndUpdate(filter(query), update(change), options).then(open),
    findOneAndDelete: (query, options) => raw.findOneAndDelete(filter(query), options).then(open),
    deleteOne: (query, options) => raw.deleteOne(filter(query), options),
    deleteMany: (query, options) => raw.deleteMany(filter(query), options),
    bulkWrite: (writes: AnyBulkWriteOperation[], options) => raw.bulkWrite(writes.map(write), options),
  };
  return operations as Repository<Document>;
}

/** Without a key, it is `store` itself. */
export function withSealing(store: Store, keyring: Keyring | undefined): Store {
  if (!keyring) return store;
  const repositories = Object.entries(PLACES).map(([name, places]) => [
    name,
    sealing(store[name as CollectionName] as unknown as Repository<Document>, new Sealer(places, keyring)),
  ]);
  return { ...store, ...(Object.fromEntries(repositories) as Partial<Store>) };
}
