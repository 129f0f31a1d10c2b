/*
 * A check moves from the new checks to its bucket, where one that comes twice counts once. A bucket stops being fresh
 * once its hour and its day have it, and an hour knows by a bucket's mark how many of its checks it has counted.
 */
import type { Document } from 'mongodb';
import type { NewChecksDocument, TimeKey } from '../../imports/db/documents';
import { checksIn } from '../../imports/engine/recording/new-checks';
import type { Entries, Source } from './source';

export async function* copyChecks(source: Source): Entries {
  const growing = new Map<string, TimeKey>();
  function watch(document: Document): void {
    for (const { monitorId, start } of checksIn(document as NewChecksDocument))
      growing.set(`${start} ${monitorId}`, { monitorId, start: new Date(start) });
  }
  yield* source.copy('newChecks', { watch });
  for (const name of ['checks', 'hours', 'days']) yield* source.copy(name);
  // A bucket may have been made after the scan passed it, and rolled up before the hours were read. Without it,
  // the restored Perseid would file the same checks under a new mark, and count them again.
  yield* source.copyAgain('checks', [...growing.values()]);
}
