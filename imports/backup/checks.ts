/*
 * Checks move from `newChecks` to `checks`, `hours` and `days`, and are read in that order. One that is read in two
 * places counts once: a bucket ignores a repeated line, and an hour records how many lines of each bucket it has.
 */
import type { Document } from 'mongodb';
import type { NewChecksDocument, TimeKey } from '../db/documents';
import { checksIn } from '../engine/recording/new-checks';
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
  // the restored Perseid would compact the same checks under a new mark, and count them again.
  yield* source.copyAgain('checks', [...growing.values()]);
}
