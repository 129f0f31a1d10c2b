/*
 * Perseid writes a file's chunks before its document, so the backup reads documents first and then finds their chunks.
 * Two cases remain: a file deleted or replaced meanwhile lacks chunks, and a new file has chunks but no document.
 */
import { ObjectId, type Document } from 'mongodb';
import { fileOf, storedVersionsOf, usersOf, type FileDocument } from '../db/documents/attachments';
import { ATTACHMENTS as DOCUMENTS } from '../storage/attachment-bucket';
import type { Pending } from '../storage/bucket';
import { CHUNKS, FILES, isInGridFs, OtherStores, withdrawFiles } from './other-stores';
import type { Entries, Reading, Source } from './source';

const PENDING = `${DOCUMENTS}.pending`;
/** A chunk has 256 KB. */
const CHUNKS_AT_ONCE = 16;

/** The size of each GridFS file that a document names, by the file's id. */
type Needs = Map<string, number>;

function needsOf(document: FileDocument): Needs {
  return new Map(storedVersionsOf(document).map((version) => [fileOf(version).id, version.size]));
}

/** What has been copied so far. */
class Ledger {
  readonly documents = new Map<string, Needs>();
  /** The ids of the documents whose bytes are not in GridFS. */
  readonly elsewhere = new Set<string>();
  /** How many bytes each unfinished upload says it has stored. */
  readonly pending = new Map<string, number>();
  private readonly sealed = new Set<string>();
  private readonly bytes = new Map<string, number>();

  readonly notePending = (document: Document): void => {
    const { _id, upload } = document as Pending;
    this.pending.set(_id, upload?.offset ?? 0);
  };

  readonly noteDocument = (document: Document): void => {
    const file = document as FileDocument;
    if (isInGridFs(file)) this.documents.set(file._id, needsOf(file));
    else this.elsewhere.add(file._id);
  };

  readonly files: Reading = { watch: ({ _id }) => this.sealed.add(String(_id)) };

  readonly chunks: Reading = {
    batchSize: CHUNKS_AT_ONCE,
    watch: ({ files_id, data }) => {
      const id = String(files_id);
      this.bytes.set(id, this.bytesOf(id) + (data as { length(): number }).length());
    },
  };

  bytesOf(fileId: string): number {
    return this.bytes.get(fileId) ?? 0;
  }

  lacking(documentId: string): string[] {
    return [...(this.documents.get(documentId) ?? [])]
      .filter(([fileId, size]) => !this.sealed.has(fileId) || this.bytesOf(fileId) !== size)
      .map(([fileId]) => fileId);
  }

  unnamed(): string[] {
    const named = new Set([...this.documents.values()].flatMap((needs) => [...needs.keys()]));
    const all = new Set([...this.sealed, ...this.bytes.keys()]);
    return [...all].filter((id) => !named.has(id) && !this.pending.has(id) && ObjectId.isValid(id));
  }

  forget(fileId: string): void {
    this.sealed.delete(fileId);
    this.bytes.delete(fileId);
  }
}

function withdrawCopies(source: Source, ledger: Ledger, fileIds: string[]): Entries {
  for (const id of fileIds) ledger.forget(id);
  return withdrawFiles(source, fileIds);
}

/** Copies an attachment again until it is whole or gone. If the same files lack twice, the database lacks them too. */
async function* mend(source: Source, ledger: Ledger, id: string): Entries {
  let tried = '';
  while (ledger.lacking(id).length > 0) {
    ledger.documents.delete(id);
    yield* source.copyAgain(DOCUMENTS, [id], ledger.noteDocument);
    const lacking = ledger.lacking(id);
    if (lacking.join() === tried) return;
    tried = lacking.join();
    yield* withdrawCopies(source, ledger, lacking);
    const $in = lacking.map((fileId) => new ObjectId(fileId));
    yield* source.copy(FILES, { ...ledger.files, filter: { _id: { $in } } });
    yield* source.copy(CHUNKS, { ...ledger.chunks, filter: { files_id: { $in } } });
  }
}

/** An orphan in the database is copied as it is. `pending` is asked first, as a file leaves it only once it has a document. */
async function isStrayInDatabase(source: Source, fileId: string): Promise<boolean> {
  const has = async (name: string, filter: Document): Promise<boolean> =>
    (await source.collection(name).countDocuments(filter, { limit: 1 })) > 0;
  if ((await has(PENDING, { _id: fileId })) || (await has(DOCUMENTS, usersOf(DOCUMENTS, fileId))))
    return false;
  return (await has(FILES, { _id: new ObjectId(fileId) })) || has(CHUNKS, { files_id: new ObjectId(fileId) });
}

export async function* copyAttachments(source: Source, warn: (sentence: string) => void): Entries {
  const ledger = new Ledger();
  // A restored Perseid must not sweep a store that the first may still use.
  yield* source.copy(PENDING, { filter: { store: { $exists: false } }, watch: ledger.notePending });
  yield* source.copy(DOCUMENTS, { watch: ledger.noteDocument });
  yield* source.copy(FILES, ledger.files);
  yield* source.copy(CHUNKS, ledger.chunks);

  const others = new OtherStores(source);
  for (const id of [...ledger.documents.keys(), ...ledger.elsewhere]) {
    let isWhole: boolean | undefined;
    // It may be moved between GridFS and another store meanwhile.
    while (isWhole === undefined) {
      yield* mend(source, ledger, id);
      if (!ledger.elsewhere.delete(id)) isWhole = ledger.lacking(id).length === 0;
      else isWhole = yield* others.copy(id, ledger.noteDocument);
    }
    if (!isWhole) warn(`The attachment ${id} lacks content in its store, and so in the backup.`);
  }
  await others.requireFound();
  // Resuming an upload that was cancelled meanwhile would give a file with a hole in it.
  const cancelled = [...ledger.pending].filter(([id, bytes]) => ledger.bytesOf(id) < bytes).map(([id]) => id);
  for (const id of cancelled) ledger.pending.delete(id);
  yield* source.withdraw(PENDING, cancelled);

  const unwanted: string[] = [];
  for (const id of ledger.unnamed()) if (!(await isStrayInDatabase(source, id))) unwanted.push(id);
  yield* withdrawCopies(source, ledger, unwanted);
}
