// The FilesCollection, through which files are written, found, linked and removed. Its hooks move the bytes to a
// store and delete them there. Its own routes are off: they keep an upload on one server's disk, and trust a DDP
// session that only that server knows. routes/ takes their place.
import { createReadStream } from 'node:fs';
import { Mongo } from 'meteor/mongo';
import { FilesCollection, type Selector, type WriteOptions } from 'meteor/ostrio:files';
import { Refusal } from '../../core/errors';
import { fileOf, storedVersionsOf, unchanged, type FileDocument } from '../../db/documents/attachments';
import { withScratch } from '../../disk/scratch';
import { openAttachmentBucket } from '../../storage/attachment-bucket';
import type { Stores } from '../../storage/stores';
import { checkSize, idOfKey, streamIn } from './commit';
import { completerFor, STORAGE_PATH } from './document';
import type { FileRules, Files } from './files';

export type FilesDeps = Pick<Files, 'links' | 'log'> & { stores: Stores };

/** A secondary could lack what was just written. */
export const FROM_PRIMARY = { readPreference: 'primary' } as const;

/** The package has put the bytes on local disk, and stored a document that names them there. */
async function moveToStore(files: Files, { _id, name, userId, meta, versions }: FileDocument): Promise<void> {
  const { owner, by = 'Perseid', key } = meta;
  try {
    await streamIn(files, createReadStream(versions.original.path), { _id, name, userId, owner, by, key });
  } finally {
    // It is left if the move failed, or if the file has the id of its key.
    await files.documents.deleteOne({ _id, 'versions.original.path': versions.original.path });
  }
}

/** The package wraps whatever its hook throws. */
function unwrap(error: { reason?: unknown }): never {
  throw error.reason instanceof Error ? error.reason : error;
}

class StoredFilesCollection extends FilesCollection<FileDocument> {
  constructor(
    name: string,
    private readonly files: () => Files,
  ) {
    super({
      collection: new Mongo.Collection(name, { defineMutationMethods: false }),
      allowClientCode: false,
      // With both set, it registers no DDP method and no route.
      disableUpload: true,
      disableDownload: true,
      storagePath: ({ folder }) => folder ?? STORAGE_PATH,
      permissions: 0o600,
      onAfterUpload: (document) => moveToStore(files(), document),
      async onAfterRemove(documents) {
        await files().content.settle(...documents.flatMap(storedVersionsOf).map(fileOf));
        // Otherwise the package would look for them on local disk.
        return true;
      },
    });
    // Remove its cookie middleware, which has a route that sends a request's cookies back without HttpOnly.
    this._cookies.destroy();
  }

  /** Always runs the hook, since no other server could read a file that stayed on this one's disk. */
  override async writeAsync(content: Buffer, options: WriteOptions<FileDocument>): Promise<FileDocument> {
    checkSize(this.files(), content.length);
    if (!options.meta?.owner) throw new Refusal('invalid', 'A file needs meta.owner: {kind, id}');
    const { owner, key } = options.meta;
    const meta = { ...options.meta, arrivedAt: new Date() };
    const arrived = await withScratch((folder) =>
      super.writeAsync(content, { ...options, meta, folder }, true),
    ).catch(unwrap);
    const stored = await this.findOneAsync(
      key === undefined ? arrived._id : idOfKey(owner, key),
      FROM_PRIMARY,
    );
    if (!stored) throw new Refusal('not-found', 'The file was removed as it was written');
    return stored.get();
  }

  /** The package tells its hook only once the documents are gone, so a crash in between would leave their bytes for good. */
  override async removeAsync(selector?: Selector): Promise<number> {
    let count = 0;
    // A file that is replaced meanwhile is found again.
    for (let file; selector !== undefined && (file = await this.findOneAsync(selector, FROM_PRIMARY));) {
      for (const version of storedVersionsOf(file.get()))
        await this.files().content.markPending(fileOf(version));
      count += await super.removeAsync(unchanged(file.get()));
    }
    return count;
  }

  /** The package's own link would be to its route. */
  override link({ _id }: Pick<FileDocument, '_id'>, version = 'original'): string {
    const query = version === 'original' ? '' : `?version=${encodeURIComponent(version)}`;
    return this.files().links.to('api', 'attachments', _id) + query;
  }
}

export async function createFiles({ stores, links, log }: FilesDeps, rules: FileRules): Promise<Files> {
  const files: Files = {
    ...rules,
    links,
    log,
    collection: new StoredFilesCollection(rules.bucket, () => files),
    documents: stores.database.collection(rules.bucket, FROM_PRIMARY),
    content: await openAttachmentBucket(stores, rules.bucket),
    complete: completerFor(rules),
  };
  await files.documents.createIndexes([
    { key: { 'meta.owner.id': 1, 'meta.owner.kind': 1 } },
    { key: { 'meta.arrivedAt': 1 }, sparse: true },
  ]);
  return files;
}
