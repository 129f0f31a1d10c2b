// Attachments in a folder or in S3 go into a backup as GridFS files. So a restore needs nothing but a database,
// and the restored Perseid shares no file with the one that was backed up.
import * as driver from 'mongodb';
import {
  fileOf,
  relocate,
  storedVersionsOf,
  unchanged,
  type FileDocument,
  type FileVersion,
} from '../db/documents/attachments';
import { storeOn } from '../db/open';
import { withSealing } from '../db/secrets/boundary';
import { Keyring } from '../db/secrets/keyring';
import { requireKeys } from '../db/secrets/keys';
import { ATTACHMENTS } from '../storage/attachment-bucket';
import { CHUNK_BYTES, inChunks } from '../storage/file-store';
import { ObjectFiles } from '../storage/object-files';
import { Stores } from '../storage/stores';
import type { Entry } from './file';
import type { Entries, Reading, Source } from './source';

export const [FILES, CHUNKS] = [`${ATTACHMENTS}.files`, `${ATTACHMENTS}.chunks`];

export function isInGridFs(document: FileDocument): boolean {
  return (
    document.meta?.arrivedAt === undefined && storedVersionsOf(document).every((each) => !fileOf(each).store)
  );
}

export async function* withdrawFiles(source: Source, fileIds: string[]): Entries {
  const ids = fileIds.map((id) => new driver.ObjectId(id));
  yield* source.withdraw(FILES, ids);
  yield* source.withdraw(CHUNKS, ids, 'files_id');
}

async function* chunksOf(files: ObjectFiles, version: FileVersion): AsyncGenerator<driver.Document> {
  const { id } = fileOf(version);
  let n = 0;
  for await (const data of inChunks(files.read(id, 0, version.size)))
    yield { _id: new driver.ObjectId(), files_id: new driver.ObjectId(id), n: n++, data };
}

export class OtherStores {
  private stores?: Stores;
  /** For each store, whether any of its files was there. */
  private readonly isFound = new Map<string, boolean>();

  constructor(private readonly source: Source) {}

  /** Only a backup that meets such a file needs the key, since that of S3 is sealed with it. */
  private async open(): Promise<Stores> {
    if (this.stores) return this.stores;
    const { database } = this.source;
    const [asStored, keyring] = [storeOn(database), Keyring.read(process.env)];
    if (await asStored.fileStores.findOne({ 'config.type': 's3' })) await requireKeys(asStored, keyring);
    return (this.stores = new Stores(database, driver, withSealing(asStored, keyring)));
  }

  /** Says whether the store has it. */
  private async *copyVersion(document: FileDocument, version: FileVersion): AsyncGenerator<Entry, boolean> {
    const { id, store = '' } = fileOf(version);
    const files = new ObjectFiles(await (await this.open()).objectsOf(store), ATTACHMENTS);
    if ((await files.sizeOf(id)) !== version.size) return false;
    yield* this.source.add(CHUNKS, chunksOf(files, version));
    const sealed = { filename: document.name, length: version.size, chunkSize: CHUNK_BYTES };
    yield* this.source.add(FILES, [
      { _id: new driver.ObjectId(id), ...sealed, uploadDate: document.updatedAt },
    ]);
    return true;
  }

  /**
   * Puts an attachment with its bytes in the place of its copied document, and says whether it is whole.
   * If it has changed, this copies the new document, shows it to `watch`, and gives nothing.
   */
  async *copy(id: string, watch: Reading['watch']): AsyncGenerator<Entry, boolean | undefined> {
    const { source } = this;
    const documents = source.collection(ATTACHMENTS) as unknown as driver.Collection<FileDocument>;
    yield* source.withdraw(ATTACHMENTS, [id]);
    const document = await documents.findOne({ _id: id });
    // A report that has not reached its store is made again after a restore.
    if (!document || document.meta.arrivedAt) return true;
    if (isInGridFs(document)) return yield* source.copyAgain(ATTACHMENTS, [id], watch);

    const versions = storedVersionsOf(document);
    const ids = versions.map((version) => fileOf(version).id);
    const hasChanged = async (): Promise<boolean> => !(await documents.findOne(unchanged(document)));
    let isWhole = true;
    try {
      for (const version of versions) isWhole = (yield* this.copyVersion(document, version)) && isWhole;
    } catch (error) {
      if (!(await hasChanged())) throw error;
      isWhole = false;
    }
    if (!isWhole && (await hasChanged())) {
      yield* withdrawFiles(source, ids);
      return yield* source.copyAgain(ATTACHMENTS, [id], watch);
    }
    const { store = '' } = fileOf(document.versions.original);
    this.isFound.set(store, isWhole || this.isFound.get(store) === true);
    const inGridFs = relocate(
      ATTACHMENTS,
      document,
      ids.map((each) => ({ id: each })),
    );
    yield* source.add(ATTACHMENTS, [{ ...document, ...inGridFs }]);
    return isWhole;
  }

  /** A store without any of its files is more likely not mounted than emptied. */
  async requireFound(): Promise<void> {
    for (const [store, isFound] of this.isFound) {
      if (isFound) continue;
      const place = await (await this.open()).describe(store);
      throw new Error(
        `None of the attachments in ${place} is there. Make it reachable from here, or remove them.`,
      );
    }
  }
}
