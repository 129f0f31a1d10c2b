import type { Preview } from '../../importers/preview';
import type { StoredFile } from './attachments';

export interface ImportProgress {
  state: 'waiting' | 'running' | 'done' | 'failed';
  /** `read` and `total` count the checks in the source's history. */
  read: number;
  total: number;
  reason?: string;
  result?: Preview;
}

/** An import from its upload until a while after its end. */
export interface ImportDocument {
  _id: string;
  userId: string;
  files: { name: string; size: number; received: number }[];
  /** Its parts are encrypted with this, since they hold another system's passwords. */
  key: string;
  /** The result may be too large for a document, so it is stored as a part. */
  progress: Omit<ImportProgress, 'result'>;
  /** Someone has asked the server that runs it to stop. */
  isStopped?: true;
  /** When it was last used, or while it runs, when its server last reported. */
  touchedAt: Date;
}

/** What one request has brought of one file. */
export interface ImportPartDocument {
  /** That of the stored file. */
  _id: StoredFile['id'];
  store?: StoredFile['store'];
  importId: string;
  /** The index in `files`, or -1 for the result. */
  file: number;
  offset: number;
  size: number;
  /** With the import's `key`, it gives the key of this part. */
  salt: string;
}
