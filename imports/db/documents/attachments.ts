import type { Filter } from 'mongodb';
import type { Owner } from '../../core/attachments';
import type { ObjectStoreConfig } from '../../core/storage';

/** Where some bytes lie. */
export interface StoredFile {
  id: string;
  /** The id of a `FileStoreDocument`. Without it, they are in GridFS. */
  store?: string;
}

/** A folder or bucket that the settings name or have named, so that its files can be reached whatever they name now. */
export interface FileStoreDocument {
  _id: string;
  config: ObjectStoreConfig;
  /** The server that started last writes to it. */
  isCurrent?: true;
}

/** `gridFsFileId` is the name that other users of ostrio:files give it. */
type Place = { gridFsFileId: string } | { fileId: string; store: string };

export interface FileVersion {
  /** The name of the collection, a slash, and the id of the stored file. */
  path: string;
  size: number;
  type: string;
  extension: string;
  meta: Place & { charset?: string };
}

/** The fields that Perseid reads. `FilesCollection.schema` has them all. */
export interface FileDocument {
  _id: string;
  name: string;
  size: number;
  type: string;
  path?: string;
  updatedAt: Date;
  userId?: string;
  /** `arrivedAt` is set while `writeAsync` has the bytes on local disk. */
  meta: { owner: Owner; by: string; key?: string; arrivedAt?: Date };
  /** All versions of a file lie in the same store. */
  versions: { original: FileVersion; thumbnail?: FileVersion };
}

/** Leaves out a file whose bytes have not reached a store. */
export const IS_STORED = { 'versions.original.meta': { $exists: true } };

export const VERSION_PATHS = ['versions.original.path', 'versions.thumbnail.path'];

export function fileOf({ meta }: FileVersion): StoredFile {
  return 'fileId' in meta ? { id: meta.fileId, store: meta.store } : { id: meta.gridFsFileId };
}

export function storedVersionsOf(document: Partial<Pick<FileDocument, 'versions'>> | null): FileVersion[] {
  return Object.values(document?.versions ?? {}).filter(({ meta }) => meta !== undefined);
}

/** The fields of a version whose bytes are `file`. */
export function locate(
  bucket: string,
  { id, store }: StoredFile,
  charset?: string,
): Pick<FileVersion, 'path' | 'meta'> {
  const place = store ? { fileId: id, store } : { gridFsFileId: id };
  return { path: `${bucket}/${id}`, meta: { ...place, ...(charset && { charset }) } };
}

/** The fields of a document whose versions have moved to `files`, which are in the order of `storedVersionsOf`. */
export function relocate(
  bucket: string,
  { versions }: FileDocument,
  files: StoredFile[],
): Pick<FileDocument, 'path' | 'versions'> {
  const moved = Object.fromEntries(
    Object.entries(versions).map(([name, version], index) => [
      name,
      { ...version, ...locate(bucket, files[index] as StoredFile, version.meta.charset) },
    ]),
  ) as unknown as FileDocument['versions'];
  return { path: moved.original.path, versions: moved };
}

/** Finds the document that uses a stored file. */
export function usersOf(bucket: string, fileId: string): Filter<FileDocument> {
  return { $or: VERSION_PATHS.map((path) => ({ [path]: `${bucket}/${fileId}` })) };
}

/** Finds a document unless its bytes have been replaced or moved since it was read. */
export function unchanged({ _id, versions }: FileDocument): Filter<FileDocument> {
  return { _id, 'versions.original.path': versions.original.path };
}
