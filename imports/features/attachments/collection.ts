// ostrio:files receives uploads on local disk, and trusts a DDP session that only one server knows.
// So it supplies the collection and the format of its documents, and routes/ moves the bytes.
import { Mongo } from 'meteor/mongo';
import { FilesCollection } from 'meteor/ostrio:files';
import type { Collection, Db } from 'mongodb';
import SimpleSchema from 'simpl-schema';
import type { Role } from '../../core/roles';
import type { FileDocument } from '../../db/documents/attachments';
import { Bucket } from './bucket';

export interface FileRules {
  /** Names the collection, and the GridFS bucket beside it. */
  bucket: string;
  maxBytes: number;
  /** Media types, grouped under the names that a refusal lists, such as "images". */
  allowedTypes: Record<string, string[]>;
  /** The least role for each action. */
  permissions: Record<'download' | 'upload' | 'remove', Role>;
}

export interface Files extends FileRules {
  documents: Collection<FileDocument>;
  content: Bucket;
  /** Adds the fields that ostrio:files derives from the others, and validates the whole. */
  complete(document: FileDocument): FileDocument;
}

/** The package creates its folder as it starts. This one exists already, and nothing is written to it. */
const STORAGE_PATH = '.';

function closedFilesCollection(name: string): FilesCollection {
  const files = new FilesCollection({
    collection: new Mongo.Collection(name, { defineMutationMethods: false }),
    allowClientCode: false,
    // With both set, it registers no DDP method and no route.
    disableUpload: true,
    disableDownload: true,
    storagePath: STORAGE_PATH,
  });
  // Remove its cookie middleware, which has a route that sends a request's cookies back without HttpOnly.
  files._cookies.destroy();
  return files;
}

function derivedFields({ type, versions: { original } }: FileDocument, bucket: string): object {
  return {
    path: original.path,
    extension: original.extension,
    ext: original.extension,
    extensionWithDot: `.${original.extension}`,
    mime: type,
    'mime-type': type,
    isImage: type.startsWith('image/'),
    isVideo: type.startsWith('video/'),
    isAudio: type.startsWith('audio/'),
    isText: type.startsWith('text/'),
    isJSON: type === 'application/json',
    isPDF: type === 'application/pdf',
    public: false,
    _storagePath: STORAGE_PATH,
    _downloadRoute: '/api',
    _collectionName: bucket,
  };
}

export async function createFiles(database: Db, rules: FileRules): Promise<Files> {
  const { collection } = closedFilesCollection(rules.bucket);
  const documents = collection.rawCollection() as unknown as Collection<FileDocument>;
  const schema = new SimpleSchema({
    ...FilesCollection.schema,
    size: { type: SimpleSchema.Integer, min: 0, max: rules.maxBytes },
    type: { type: String, allowedValues: Object.values(rules.allowedTypes).flat() },
  });
  const references = ['original', 'thumbnail'].map((version) => `versions.${version}.meta.gridFsFileId`);
  await documents.createIndexes([
    { key: { 'meta.owner.id': 1, 'meta.owner.kind': 1 } },
    ...references.map((path) => ({ key: { [path]: 1 } })),
  ]);
  const isInUse = async (fileId: string): Promise<boolean> =>
    (await documents.findOne({ $or: references.map((path) => ({ [path]: fileId })) })) !== null;

  return {
    ...rules,
    documents,
    content: await Bucket.open(database, rules.bucket, isInUse),
    complete(document) {
      const whole = { ...document, ...derivedFields(document, rules.bucket) };
      schema.validate(whole);
      return whole;
    },
  };
}
