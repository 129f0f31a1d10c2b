import { GridFSBucket, ObjectId } from 'mongodb';
import { only } from '../../only';
import { mongoClient } from '../state';

export const MongoInternals = only('MongoInternals', {
  defaultRemoteCollectionDriver: () => ({ mongo: only('MongoConnection', { db: mongoClient.db() }) }),
  NpmModules: { mongodb: { module: only('NpmModules.mongodb.module', { GridFSBucket, ObjectId }) } },
});

class Collection {
  constructor(name: string, options?: { defineMutationMethods?: boolean }) {
    if (options?.defineMutationMethods !== false)
      throw new Error("A collection's mutation methods are not supplied by Perseid's standalone runtime");
    return only('Mongo.Collection', { rawCollection: () => mongoClient.db().collection(name) });
  }
}

export const Mongo = only('Mongo', { Collection });
