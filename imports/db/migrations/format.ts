// The one document that says what the database holds, and who is changing that.
import type { Collection } from 'mongodb';
import type { Store } from '../store';

export interface FormatDocument {
  _id: string;
  /** During a migration it is a half, such as 1.5, so that the earlier release refuses the half-converted data. */
  version?: number;
  lock?: { holder: string; beat: number };
  /** The collections of a restore that has not finished. There is no version until it has, so every release refuses it. */
  restoring?: string[];
}

export type Formats = Collection<FormatDocument>;

export const FORMAT = { _id: 'format' } as const;

export function formatsOf({ meta }: Pick<Store, 'meta'>): Formats {
  return meta as unknown as Formats;
}

/** The version, if a release that reads formats up to `newest` may open the database. */
export function readableVersion({ version, restoring }: FormatDocument, newest: number): number {
  if (restoring)
    throw new Error('A restore into this database has not finished. Wait for it, or run it again.');
  if (typeof version !== 'number' || !(version >= 1))
    throw new Error('The database records a format that is not one of Perseid’s. Check MONGO_URL.');
  if (version > newest) {
    throw new Error(
      `The database has format ${Math.ceil(version)}, and this release reads format ${newest}. Use a later Perseid.`,
    );
  }
  return version;
}
