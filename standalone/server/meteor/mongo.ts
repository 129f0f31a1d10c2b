import { GridFSBucket, ObjectId } from 'mongodb';
import { only } from '../../only';
import { mongoClient } from '../state';

export const MongoInternals = only('MongoInternals', {
  defaultRemoteCollectionDriver: () => ({ mongo: only('MongoConnection', { db: mongoClient.db() }) }),
  NpmModules: { mongodb: { module: only('NpmModules.mongodb.module', { GridFSBucket, ObjectId }) } },
});

const collections = new Map<string, object>();

class Collection {
  constructor(name: string, options?: { defineMutationMethods?: boolean }) {
    if (options?.defineMutationMethods !== false)
      throw new Error("A collection's mutation methods are not supplied by Perseid's standalone runtime");
    const collection = only('Mongo.Collection', { rawCollection: () => mongoClient.db().collection(name) });
    collections.set(name, collection);
    return collection;
  }
}

export const Mongo = only('Mongo', { Collection, getCollection: (name: string) => collections.get(name) });
