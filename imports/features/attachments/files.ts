import type { FilesCollection } from 'meteor/ostrio:files';
import type { Collection } from 'mongodb';
import type { EditDeps } from '../../api/things/kind';
import type { Role } from '../../core/roles';
import type { FileDocument } from '../../db/documents/attachments';
import type { Bucket } from '../../storage/bucket';

export interface FileRules {
  /** Names the collection, and its files in each store. */
  bucket: string;
  maxBytes: number;
  /** Media types, grouped under the names that a refusal lists, such as "images". */
  allowedTypes: Record<string, string[]>;
  /** The least role for each action. */
  permissions: Record<'download' | 'upload' | 'remove', Role>;
}

/** A FilesCollection, with its rules and its bytes. */
export interface Files extends FileRules, Pick<EditDeps, 'links' | 'log'> {
  collection: FilesCollection<FileDocument>;
  /** The driver's view of it, for a replacement in one step. */
  documents: Collection<FileDocument>;
  content: Bucket;
  complete(document: FileDocument): FileDocument;
}
