// Imports in progress. All that is known of one is in the database, so each of its steps may reach another server.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import os from 'node:os';
import { found } from '../../api/arguments';
import type { Context } from '../../api/definition';
import { MINUTE } from '../../core/duration';
import { invalid, Refusal } from '../../core/errors';
import type { ImportDocument, ImportProgress } from '../../db/documents/imports';
import { newId } from '../../db/ids';
import { addPart, removeParts, resultOf, type Needs } from './parts';

export const IDLE_MS = 30 * MINUTE;
/** The server that runs an import reports four times a second. */
export const SILENCE_MS = MINUTE;
const MAX_WAITING = 5;

export const AGAIN = 'Importing the file again completes it.';
export const WAITING = { 'progress.state': 'waiting' };
const RUNNING = { 'progress.state': 'running' };

export const startedAlready = (): Refusal => new Refusal('conflict', 'This import has been started already');

/** One that is running is stopped, and removes its files itself. */
export async function discard(needs: Needs, _id: string): Promise<void> {
  const { imports } = needs.store;
  const { deletedCount } = await imports.deleteOne({ _id, 'progress.state': { $ne: 'running' } });
  if (deletedCount > 0) await removeParts(needs, { importId: _id });
  else await imports.updateOne({ _id }, { $set: { isStopped: true } });
}

/** Removes the imports that have lain idle, and what a crash has left. */
export async function sweepImports(needs: Needs, now: number): Promise<void> {
  const { imports, importParts } = needs.store;
  await imports.deleteMany({ touchedAt: { $lt: new Date(now - IDLE_MS) } });
  for (const importId of await importParts.distinct('importId'))
    if ((await imports.countDocuments({ _id: importId })) === 0) await removeParts(needs, { importId });
  await needs.importBucket.sweep(now);
}

async function checkRoom({ importBucket }: Needs, size: number): Promise<void> {
  const { bavail, bsize } = await fs.statfs(os.tmpdir());
  if (size > bavail * bsize)
    throw new Refusal(
      'too-large',
      "The server's temporary folder has no room for this. TMPDIR names another.",
    );
  // The temporary folder may be on the same disk, and monitoring needs room too.
  if (2 * size > (await importBucket.room()))
    throw new Refusal(
      'too-large',
      "The database's disk has no room for this. The setting attachments.store names another place.",
    );
}

export async function startUpload(
  context: Context,
  files: { name: string; size: number }[],
): Promise<string> {
  const { store, user } = context;
  await checkRoom(
    context,
    files.reduce((sum, { size }) => sum + size, 0),
  );
  // A closed tab leaves its upload behind, so drop the oldest in place of refusing a new one.
  const older = await store.imports
    .find(WAITING, { sort: { touchedAt: -1 }, skip: MAX_WAITING - 1 })
    .toArray();
  for (const { _id } of older) await discard(context, _id);
  const _id = newId();
  await store.imports.insertOne({
    _id,
    userId: user._id,
    files: files.map((file) => ({ ...file, received: 0 })),
    key: randomBytes(32).toString('base64'),
    progress: { state: 'waiting', read: 0, total: 0 },
    touchedAt: new Date(),
  });
  return _id;
}

export async function findUpload({ store, user }: Context, _id: string): Promise<ImportDocument> {
  const own = { _id, userId: user._id };
  const isSilent = { ...RUNNING, touchedAt: { $lt: new Date(Date.now() - SILENCE_MS) } };
  const failed = {
    'progress.state': 'failed',
    'progress.reason': `The server stopped during the import. ${AGAIN}`,
  };
  await store.imports.updateOne({ ...own, ...isSilent }, { $set: failed });
  await store.imports.updateOne(
    { ...own, 'progress.state': { $ne: 'running' } },
    { $set: { touchedAt: new Date() } },
  );
  return found(await store.imports.findOne(own), 'import');
}

export async function progressOf(needs: Needs, upload: ImportDocument): Promise<ImportProgress> {
  const { progress } = upload;
  return progress.state === 'done' ? { ...progress, result: await resultOf(needs, upload) } : progress;
}

function requireWaiting({ progress }: ImportDocument): void {
  if (progress.state !== 'waiting') throw startedAlready();
}

/** Leaves out what has arrived already. */
async function* newBytes(
  { name, size, received }: ImportDocument['files'][number],
  offset: number,
  body: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  let position = offset;
  for await (const data of body) {
    if (position + data.length > size) throw new Refusal('too-large', `${name} is longer than was announced`);
    yield data.subarray(Math.max(0, received - position));
    position += data.length;
  }
}

/** A part may be sent again, as after a lost reply. */
export async function receivePart(
  needs: Needs,
  upload: ImportDocument,
  index: number,
  offset: number,
  body: AsyncIterable<Buffer>,
): Promise<{ received: number }> {
  requireWaiting(upload);
  const file = found(upload.files[index] ?? null, 'file');
  if (offset > file.received)
    throw invalid({ offset: `Must be at most ${file.received}, which have arrived` });
  const added = await addPart(
    needs,
    upload,
    { file: index, offset: file.received },
    newBytes(file, offset, body),
  );
  const received = file.received + added;
  const { matchedCount } = await needs.store.imports.updateOne(
    { _id: upload._id },
    { $max: { [`files.${index}.received`]: received } },
  );
  // It was cancelled while this part was on its way.
  if (matchedCount === 0) await removeParts(needs, { importId: upload._id });
  return { received };
}

export function requireComplete(upload: ImportDocument): void {
  requireWaiting(upload);
  const partial = upload.files.find(({ size, received }) => received < size);
  if (partial)
    throw new Refusal(
      'conflict',
      `Only ${partial.received} of the ${partial.size} bytes of ${partial.name} have arrived`,
    );
}
