// The bytes of imports. Each request's lie in the store of attachments as a file of their own, so any server can take the next.
import { createCipheriv, createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Filter } from 'mongodb';
import type { Services } from '../../api/services';
import { Refusal } from '../../core/errors';
import type { ImportDocument, ImportPartDocument } from '../../db/documents/imports';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';
import type { SourceFile } from '../../importers/plan';
import type { Preview } from '../../importers/preview';
import { makeScratch, removeScratch } from '../../importers/scratch';
import { Bucket } from '../../storage/bucket';
import type { Stores } from '../../storage/stores';

export type Needs = Pick<Services, 'store' | 'importBucket'>;
type Bytes = AsyncIterable<Buffer> | Buffer[];

const RESULT = -1;

export function openImportBucket(stores: Stores, store: Store): Promise<Bucket> {
  return Bucket.open(stores, 'imports', async (_id) => (await store.importParts.findOne({ _id })) !== null);
}

/** In counter mode, this both encrypts and decrypts. No two parts have the same `salt`. */
async function* ciphered({ key }: ImportDocument, salt: string, source: Bytes): AsyncGenerator<Buffer> {
  const cipher = createCipheriv(
    'aes-256-ctr',
    createHash('sha256')
      .update(key + salt)
      .digest(),
    Buffer.alloc(16),
  );
  for await (const data of source) yield cipher.update(data);
}

/** Gives how many bytes `source` had. */
export async function addPart(
  { store, importBucket }: Needs,
  upload: ImportDocument,
  place: { file: number; offset: number },
  source: Bytes,
): Promise<number> {
  const salt = newId();
  const { file, size } = await importBucket.add('part', ciphered(upload, salt, source));
  if (size > 0)
    await store.importParts.insertOne({
      _id: file.id,
      store: file.store,
      importId: upload._id,
      ...place,
      size,
      salt,
    });
  await importBucket.settle(file);
  return size;
}

function readPart(
  { importBucket }: Needs,
  upload: ImportDocument,
  { _id, store, size, salt }: ImportPartDocument,
): AsyncIterable<Buffer> {
  return ciphered(upload, salt, importBucket.read({ id: _id, store }, 0, size));
}

export async function removeParts(
  { store, importBucket }: Needs,
  filter: Filter<ImportPartDocument>,
): Promise<void> {
  const parts = await store.importParts.find(filter, { projection: { store: 1 } }).toArray();
  const files = parts.map((part) => ({ id: part._id, store: part.store }));
  for (const file of files) {
    await importBucket.markPending(file);
    await store.importParts.deleteOne({ _id: file.id });
  }
  await importBucket.settle(...files);
}

/** Keeps the result, if there is one, in place of the files. */
export async function replaceWithResult(
  needs: Needs,
  upload: ImportDocument,
  result?: Preview,
): Promise<void> {
  await removeParts(needs, { importId: upload._id });
  if (result)
    await addPart(needs, upload, { file: RESULT, offset: 0 }, [Buffer.from(JSON.stringify(result))]);
}

export async function resultOf(needs: Needs, upload: ImportDocument): Promise<Preview | undefined> {
  const part = await needs.store.importParts.findOne({ importId: upload._id, file: RESULT });
  return part ? ((await json(readPart(needs, upload, part))) as Preview) : undefined;
}

async function joinParts(needs: Needs, upload: ImportDocument, file: number, target: string): Promise<void> {
  const parts = await needs.store.importParts
    .find({ importId: upload._id, file }, { sort: { offset: 1 } })
    .toArray();
  await fs.writeFile(target, '');
  let end = 0;
  // Two requests with the same part may both have stored it.
  for (const part of parts) {
    if (part.offset > end) break;
    await pipeline(
      readPart(needs, upload, part),
      createWriteStream(target, { flags: 'r+', start: part.offset }),
    );
    end = Math.max(end, part.offset + part.size);
  }
  if (end !== upload.files[file]?.size)
    throw new Refusal('conflict', 'The files of this import have been removed');
}

/** The readers need files on local disk, so this joins the parts there for as long as `work` takes. */
export async function withFiles<Result>(
  needs: Needs,
  upload: ImportDocument,
  work: (files: SourceFile[]) => Promise<Result>,
): Promise<Result> {
  const folder = makeScratch();
  try {
    const files = upload.files.map(({ name }, index) => ({ name, path: path.join(folder, String(index)) }));
    for (const [index, file] of files.entries()) await joinParts(needs, upload, index, file.path);
    return await work(files);
  } finally {
    removeScratch(folder);
  }
}
