import { usersOf, VERSION_PATHS, type FileDocument } from '../db/documents/attachments';
import { Bucket } from './bucket';
import type { Stores } from './stores';

export const ATTACHMENTS = 'attachments';

/** The bucket of the FilesCollection `name`. It needs no Meteor, so a command can open it too. */
export async function openAttachmentBucket(stores: Stores, name: string): Promise<Bucket> {
  const documents = stores.database.collection<FileDocument>(name, { readPreference: 'primary' });
  await documents.createIndexes(VERSION_PATHS.map((path) => ({ key: { [path]: 1 } })));
  return Bucket.open(
    stores,
    name,
    async (fileId) => (await documents.findOne(usersOf(name, fileId))) !== null,
  );
}
