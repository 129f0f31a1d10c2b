import type { Owner } from '../../core/attachments';

export interface FileVersion {
  path: string;
  size: number;
  type: string;
  extension: string;
  meta: { gridFsFileId: string; charset?: string };
}

/** The fields that Perseid reads. `FilesCollection.schema` has them all. */
export interface FileDocument {
  _id: string;
  name: string;
  size: number;
  type: string;
  updatedAt: Date;
  userId?: string;
  meta: { owner: Owner; by: string; key?: string };
  versions: { original: FileVersion; thumbnail?: FileVersion };
}
