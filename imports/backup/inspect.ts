import type { FileHandle } from 'node:fs/promises';
import { BSON } from 'mongodb';
import { FORMAT_VERSION } from '../db/documents';
import { Refusal } from '../core/errors';
import { damaged, KIND, readEntries, type Header } from './file';

export interface Inspection extends Header {
  bytes: number;
  collections: string[];
}

function fieldsOf(bson: Uint8Array): BSON.Document {
  try {
    return BSON.deserialize(bson);
  } catch {
    throw damaged('an entry cannot be read');
  }
}

/** Reads a backup to its end, and refuses one that is not whole, or that this release cannot restore. */
export async function inspectBackup(file: FileHandle): Promise<Inspection> {
  let header: Header | undefined;
  const collections = new Set<string>();
  for await (const { kind, bson } of readEntries(file)) {
    if (!header && kind === KIND.header) header = fieldsOf(bson) as Header;
    else if (header && kind === KIND.collection) collections.add(String(fieldsOf(bson).name));
    else if (collections.size === 0 || (kind !== KIND.document && kind !== KIND.withdrawal))
      throw damaged('an entry is out of place');
  }
  if (!header || !Number.isInteger(header.format)) throw damaged('it names no format');
  const { format, release, takenAt } = header;
  if (format > FORMAT_VERSION) {
    throw new Refusal(
      'invalid',
      `The backup has format ${format}, and this release reads format ${FORMAT_VERSION}. Use Perseid ${release} or later.`,
    );
  }
  return { format, release, takenAt, bytes: (await file.stat()).size, collections: [...collections].sort() };
}
