import { only } from '../../only';
import { mongoClient } from '../state';

export const MongoInternals = only('MongoInternals', {
  defaultRemoteCollectionDriver: () => ({ mongo: only('MongoConnection', { db: mongoClient.db() }) }),
});

/** meteor-rpc imports this on the server too, but uses it only in the browser. */
export const Mongo = only('Mongo', {});
