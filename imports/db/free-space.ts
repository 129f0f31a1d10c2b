import type { Db, Document } from 'mongodb';

/** Bytes. A database that does not tell, or does not let us ask, has no figure. */
export async function freeSpaceOf(database: Db): Promise<number | undefined> {
  const { fsTotalSize, fsUsedSize } = await database.command({ dbStats: 1 }).catch((): Document => ({}));
  return fsTotalSize > 0 ? fsTotalSize - fsUsedSize : undefined;
}
