// Moves attachments into the current store. Each stays readable throughout, and a move that is cut short loses nothing.
import { createHash, type Hash } from 'node:crypto';
import { messageOf } from '../core/errors';
import {
  fileOf,
  IS_STORED,
  relocate,
  storedVersionsOf,
  unchanged,
  type FileDocument,
  type FileVersion,
  type StoredFile,
} from '../db/documents/attachments';
import type { Repository } from '../db/repository';
import type { Bucket } from './bucket';

/** A store that is down would fail every file, each after a long wait. */
const MAX_FAILURES_IN_A_ROW = 5;

export interface Moved {
  files: number;
  bytes: number;
  /** They stay where they were. */
  failed: { _id: string; name: string; reason: string }[];
  /** How many are still in another store. */
  left: number;
}

async function* hashing(source: AsyncIterable<Buffer>, hash: Hash): AsyncGenerator<Buffer> {
  for await (const data of source) {
    hash.update(data);
    yield data;
  }
}

/** Adds the new file to `copies` before it is verified, so that the caller clears it up either way. */
async function copy(bucket: Bucket, name: string, version: FileVersion, copies: StoredFile[]): Promise<void> {
  const [sent, kept] = [createHash('sha256'), createHash('sha256')];
  const { file, size } = await bucket.add(name, hashing(bucket.read(fileOf(version), 0, version.size), sent));
  copies.push(file);
  for await (const data of bucket.read(file, 0, size)) kept.update(data);
  if (!sent.digest().equals(kept.digest())) throw new Error('The copy differs from the file');
}

/** Says whether it was moved. It is not if it was removed or replaced meanwhile. */
async function moveOne(
  documents: Repository<FileDocument>,
  bucket: Bucket,
  document: FileDocument,
): Promise<boolean> {
  const versions = storedVersionsOf(document);
  const copies: StoredFile[] = [];
  try {
    for (const version of versions) await copy(bucket, document.name, version, copies);
    for (const version of versions) await bucket.markPending(fileOf(version));
    const $set = relocate(bucket.name, document, copies);
    const { matchedCount } = await documents.updateOne(unchanged(document), { $set });
    await bucket.settle(...versions.map(fileOf));
    return matchedCount > 0;
  } catch (error) {
    if (await documents.findOne(unchanged(document))) throw error;
    return false;
  } finally {
    await bucket.settle(...copies);
  }
}

export async function moveAttachments(
  documents: Repository<FileDocument>,
  bucket: Bucket,
  { dryRun = false } = {},
): Promise<Moved> {
  const { current } = bucket.stores;
  const elsewhere = {
    ...IS_STORED,
    'versions.original.meta.store': current ? { $ne: current } : { $exists: true },
  };
  const next = (after: string): Promise<FileDocument | null> =>
    documents.findOne({ ...elsewhere, _id: { $gt: after } }, { sort: { _id: 1 } });
  const moved: Moved = { files: 0, bytes: 0, failed: [], left: 0 };
  let failures = 0;
  for (let each = await next(''); each && failures < MAX_FAILURES_IN_A_ROW; each = await next(each._id)) {
    try {
      if (!dryRun && !(await moveOne(documents, bucket, each))) continue;
      [moved.files, moved.bytes, failures] = [moved.files + 1, moved.bytes + each.size, 0];
    } catch (error) {
      moved.failed.push({ _id: each._id, name: each.name, reason: messageOf(error) });
      failures++;
    }
  }
  return { ...moved, left: await documents.countDocuments(elsewhere) };
}
