import { MongoInternals } from 'meteor/mongo';

export const collection = (name) => MongoInternals.defaultRemoteCollectionDriver().mongo.db.collection(name);

/** How many documents each collection of the bucket holds. */
export async function stored() {
  const count = (suffix) => collection(`attachments${suffix}`).countDocuments();
  return {
    documents: await count(''),
    files: await count('.files'),
    chunks: await count('.chunks'),
    pending: await count('.pending'),
  };
}
