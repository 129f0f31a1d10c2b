// Uploads by users. All that is known of a resumable one is in the database, so any server can take its next part.
import { found } from '../../api/arguments';
import type { Context } from '../../api/definition';
import type { Owner } from '../../core/attachments';
import { Refusal } from '../../core/errors';
import { CHUNK_BYTES, inChunks, type Upload } from './bucket';
import { checkOwner, ownedBy } from './owners';
import { MAX_PER_OWNER } from './rules';
import { checkSize, checkType, commit, linkTo, removeAttachment, saveAttachment, type Saved } from './store';

const MAX_OPEN_PER_USER = 100;

export interface Progress {
  /** Also that of the attachment which it becomes. */
  _id: string;
  /** Where the next part starts. */
  offset: number;
  /** Set once the file is attached. */
  url?: string;
}

type NewFile = Pick<Upload, 'owner' | 'name' | 'size'>;

const emptyFile = (): Refusal => new Refusal('invalid', 'The file is empty');

/** All that can be refused before a byte is read. */
async function checkRoom({ attachments, store }: Context, owner: Owner, size: number): Promise<void> {
  checkSize(attachments, size);
  await checkOwner(store, owner);
  if ((await store.attachments.countDocuments(ownedBy(owner))) >= MAX_PER_OWNER)
    throw new Refusal('too-large', `This ${owner.kind} has ${MAX_PER_OWNER} attachments, which is the limit`);
}

/** If the incident or report was deleted during the upload, its clean-up missed this file, so remove it here. */
async function keepIfOwned(context: Context, owner: Owner, saved: Saved): Promise<Saved> {
  await checkOwner(context.store, owner).catch(async (error: unknown) => {
    const document =
      error instanceof Refusal && (await context.store.attachments.findOne({ _id: saved._id }));
    if (document) await removeAttachment(context, document);
    throw error;
  });
  return saved;
}

async function* refuseEmpty(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isEmpty = true;
  for await (const data of body) {
    isEmpty = false;
    yield data;
  }
  if (isEmpty) throw emptyFile();
}

/** `size` is what the request announces, or 0 if it does not. */
export async function uploadWhole(
  context: Context,
  { owner, name, size }: NewFile,
  body: AsyncIterable<Buffer>,
): Promise<Saved> {
  const { _id: userId, username: by } = context.user;
  await checkRoom(context, owner, size);
  const saved = await saveAttachment(context, { owner, name, by, userId, content: refuseEmpty(body) });
  return keepIfOwned(context, owner, saved);
}

export async function startUpload(
  context: Context,
  file: NewFile,
): Promise<Progress & { chunkSize: number }> {
  const { attachments, user } = context;
  if (file.size === 0) throw emptyFile();
  await checkRoom(context, file.owner, file.size);
  if ((await attachments.content.pending.countDocuments({ 'upload.userId': user._id })) >= MAX_OPEN_PER_USER)
    throw new Refusal('too-many-requests', `A user can have ${MAX_OPEN_PER_USER} unfinished uploads`);
  const _id = await attachments.content.begin({ ...file, offset: 0, userId: user._id });
  return { _id, offset: 0, chunkSize: CHUNK_BYTES };
}

async function findUpload({ attachments, user }: Context, _id: string): Promise<Upload | undefined> {
  return (await attachments.content.pending.findOne({ _id, 'upload.userId': user._id }))?.upload;
}

/** A finished upload still answers, since the reply to its last part may have been lost. */
async function finished(context: Context, _id: string): Promise<Progress> {
  const document = await context.store.attachments.findOne({ _id, userId: context.user._id });
  return { offset: found(document, 'upload').size, ...linkTo(context, _id) };
}

export async function progressOf(context: Context, _id: string): Promise<Progress> {
  const upload = await findUpload(context, _id);
  return upload ? { _id, offset: upload.offset } : finished(context, _id);
}

export async function cancelUpload(context: Context, _id: string): Promise<void> {
  const { content } = context.attachments;
  const { matchedCount } = await content.pending.updateOne(
    { _id, 'upload.userId': context.user._id, 'upload.finishing': { $exists: false } },
    { $unset: { upload: true } },
  );
  if (matchedCount > 0) return content.settle(_id);
  await progressOf(context, _id);
  throw new Refusal('conflict', 'The upload is complete. Remove the attachment instead.');
}

/** Stores one chunk, and says whether the upload is still open. */
async function storeChunk(context: Context, _id: string, upload: Upload, chunk: Buffer): Promise<boolean> {
  const { attachments: files } = context;
  const { offset, size, name } = upload;
  const end = offset + chunk.length;
  if (end > size) throw new Refusal('too-large', `The upload was announced with ${size} bytes, and has more`);
  if (end < size && chunk.length < CHUNK_BYTES)
    throw new Refusal('invalid', `Every part but the last must be a multiple of ${CHUNK_BYTES} bytes`);
  if (offset === 0) {
    await checkType(files, chunk, name).catch(async (error: unknown) => {
      await cancelUpload(context, _id);
      throw error;
    });
  }
  await files.content.write(_id, offset, chunk);
  // A request that its sender has given up on may still be running beside its repeat.
  const { matchedCount } = await files.content.pending.updateOne(
    { _id, upload: { $exists: true } },
    {
      $max: { 'upload.offset': end },
      $set: { touchedAt: new Date(), ...(end === size && { 'upload.finishing': true }) },
    },
  );
  return matchedCount > 0;
}

/** Takes the bytes from `offset` on. If the connection drops, every whole chunk that arrived is kept. */
export async function continueUpload(
  context: Context,
  _id: string,
  offset: number,
  body: AsyncIterable<Buffer>,
): Promise<Progress> {
  const upload = await findUpload(context, _id);
  if (!upload) return finished(context, _id);
  if (offset !== upload.offset)
    throw new Refusal('conflict', `The upload goes on at offset ${upload.offset}`);
  for await (const chunk of inChunks(body)) {
    if (!(await storeChunk(context, _id, upload, chunk))) {
      await context.attachments.content.settle(_id);
      return finished(context, _id);
    }
    upload.offset += chunk.length;
  }
  const { owner, name, size, userId } = upload;
  if (upload.offset < size) return { _id, offset: upload.offset };
  const saved = await commit(context, _id, size, { owner, name, userId, by: context.user.username });
  return { offset: size, ...(await keepIfOwned(context, owner, saved)) };
}
