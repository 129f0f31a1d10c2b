// Saving and removing attachments. Whoever calls these has checked the user.
import type { Readable } from 'node:stream';
import type { Services } from '../../api/services';
import { formatSize, type Owner } from '../../core/attachments';
import { messageOf, Refusal } from '../../core/errors';
import { shorten } from '../../core/text';
import type { FileDocument, FileVersion } from '../../db/documents/attachments';
import { sha256 } from '../../db/ids';
import { CHUNK_BYTES, inChunks } from './bucket';
import type { Files } from './collection';
import { judgeContent, type ContentType } from './content-type';
import { ownedBy } from './owners';
import { renderThumbnail } from './thumbnail';

export const MAX_NAME_LENGTH = 255;

type Needs = Pick<Services, 'attachments' | 'links' | 'log'>;

interface Description {
  owner: Owner;
  name: string;
  /** A user's name, or "Perseid". */
  by: string;
  userId?: string;
  /** Saving again with the same owner and key replaces the file, and keeps its id. */
  key?: string;
}

export interface Saved {
  _id: string;
  url: string;
}

export function linkTo({ links }: Pick<Needs, 'links'>, _id: string): Saved {
  return { _id, url: links.to('api', 'attachments', _id) };
}

export function checkSize({ maxBytes }: Files, size: number): void {
  if (size > maxBytes) throw new Refusal('too-large', `The file is larger than ${formatSize(maxBytes)}`);
}

/** Judges a file by its first chunk, and refuses a type that is not allowed. */
export async function checkType({ allowedTypes }: Files, head: Buffer, name: string): Promise<ContentType> {
  const judged = await judgeContent(head, name);
  if (Object.values(allowedTypes).flat().includes(judged.type)) return judged;
  const seen = judged.type === 'application/octet-stream' ? 'of no known type' : judged.type;
  const allowed = new Intl.ListFormat('en-GB').format(Object.keys(allowedTypes));
  throw new Refusal('invalid', `The file's content is ${seen}. Perseid takes ${allowed}.`);
}

/** Replaces characters that would make the name a path, break a header, or show its extension backwards. */
function safeName(name: string): string {
  const safe = name.replace(/[/\\\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, '_').trim();
  return shorten(safe, MAX_NAME_LENGTH) || 'file';
}

function idOfKey({ kind, id }: Owner, key: string): string {
  return sha256(JSON.stringify([kind, id, key])).slice(0, 24);
}

function versionOf(files: Files, gridFsFileId: string, size: number, judged: ContentType): FileVersion {
  const { type, extension, ...encoding } = judged;
  return {
    path: `${files.bucket}/${gridFsFileId}`,
    size,
    type,
    extension,
    meta: { gridFsFileId, ...encoding },
  };
}

function fileIdsOf(document: FileDocument | null): string[] {
  return Object.values(document?.versions ?? {}).map(({ meta }) => meta.gridFsFileId);
}

async function headOf({ content }: Files, fileId: string, size: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const data of content.read(fileId, 0, Math.min(size, CHUNK_BYTES))) parts.push(data);
  return Buffer.concat(parts);
}

async function storeThumbnail(
  services: Needs,
  original: FileVersion,
  name: string,
): Promise<FileVersion | undefined> {
  const { attachments: files, log } = services;
  const image = await renderThumbnail(files, original).catch((error: unknown) => {
    log.warn({ name, cause: messageOf(error) }, 'An image is stored without a thumbnail');
  });
  if (!image) return undefined;
  const { fileId, size } = await storeContent(files, [image], name);
  await files.content.seal(fileId, name, size);
  return versionOf(files, fileId, size, { type: 'image/webp', extension: 'webp' });
}

/** Writes a new pending file, and leaves nothing behind if that fails. */
async function storeContent(
  files: Files,
  source: AsyncIterable<Buffer> | Buffer[],
  name: string,
): Promise<{ fileId: string; size: number }> {
  const fileId = await files.content.begin();
  let size = 0;
  try {
    for await (const chunk of inChunks(source)) {
      checkSize(files, size + chunk.length);
      if (size === 0) await checkType(files, chunk, name);
      await files.content.write(fileId, size, chunk);
      size += chunk.length;
    }
  } catch (error) {
    await files.content.settle(fileId);
    throw error;
  }
  return { fileId, size };
}

/** Turns a pending file that has all its chunks into an attachment. It is safe to repeat. */
export async function commit(
  services: Needs,
  fileId: string,
  size: number,
  { owner, by, userId, key, name: givenName }: Description,
): Promise<Saved> {
  const files = services.attachments;
  const name = safeName(givenName);
  await files.content.seal(fileId, name, size);
  const judged = await checkType(files, await headOf(files, fileId, size), name);
  const original = versionOf(files, fileId, size, judged);
  const thumbnail = await storeThumbnail(services, original, name);
  const _id = key === undefined ? fileId : idOfKey(owner, key);
  const document = files.complete({
    _id,
    name,
    size,
    type: original.type,
    updatedAt: new Date(),
    ...(userId && { userId }),
    meta: { owner: { kind: owner.kind, id: owner.id }, by, ...(key !== undefined && { key }) },
    versions: { original, ...(thumbnail && { thumbnail }) },
  });
  for (const each of fileIdsOf(await files.documents.findOne({ _id }))) await files.content.markPending(each);
  const replaced = await files.documents.findOneAndReplace({ _id }, document, { upsert: true });
  for (const each of [...fileIdsOf(document), ...fileIdsOf(replaced)]) await files.content.settle(each);
  return linkTo(services, _id);
}

export async function saveAttachment(
  services: Needs,
  { content, ...description }: Description & { content: Buffer | Readable | AsyncIterable<Buffer> },
): Promise<Saved> {
  const source = Buffer.isBuffer(content) ? [content] : content;
  const { fileId, size } = await storeContent(services.attachments, source, description.name);
  return commit(services, fileId, size, description);
}

/** Deletes the document, and every chunk of every version. */
export async function removeAttachment({ attachments: files }: Needs, document: FileDocument): Promise<void> {
  for (const each of fileIdsOf(document)) await files.content.markPending(each);
  // It may have been replaced since it was read.
  const removed = await files.documents.findOneAndDelete({ _id: document._id });
  for (const each of new Set([document, removed].flatMap(fileIdsOf))) await files.content.settle(each);
}

export async function removeAttachmentsOf(services: Needs, owner: Owner): Promise<void> {
  const documents = await services.attachments.documents.find(ownedBy(owner)).toArray();
  for (const document of documents) await removeAttachment(services, document);
}
