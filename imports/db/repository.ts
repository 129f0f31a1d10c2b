import type { Collection, Document } from 'mongodb';
import type { CollectionName, DocumentIn } from './collections';

/** The operations whose first parameter is a filter. */
export const FILTERED = [
  ...(['find', 'findOne', 'countDocuments', 'updateOne', 'updateMany', 'replaceOne'] as const),
  ...(['findOneAndUpdate', 'findOneAndDelete', 'deleteOne', 'deleteMany'] as const),
];

/** What can be done to a collection within a scope. The driver's other operations would get round it. */
export type Repository<Stored extends Document> = Pick<
  Collection<Stored>,
  | (typeof FILTERED)[number]
  | 'estimatedDocumentCount'
  | 'distinct'
  | 'aggregate'
  | 'insertOne'
  | 'insertMany'
  | 'bulkWrite'
>;

export type Repositories = { [Name in CollectionName]: Repository<DocumentIn<Name>> };
