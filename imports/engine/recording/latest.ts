// Most checks change nothing on their monitor but `latest` and `strip`. The database does an update by id alone in
// under half the time of a conditional one, so the condition is read first. Losing that race cannot corrupt a state.
import type { Progress } from '../../db/documents';
import type { Store } from '../../db/store';
import type { MonitorState } from '../checking/monitor-state';

interface LatestWrite {
  _id: string;
  versionId: string;
  lease: number | undefined;
  fields: Pick<Progress, 'latest' | 'strip'>;
}

export function latestWrite({ _id, stored, lease, progress: { latest, strip } }: MonitorState): LatestWrite {
  return { _id, versionId: stored._id, lease, fields: { latest, strip } };
}

/** Gives the ids of the monitors that were left out, since someone else has changed or taken them. */
export async function writeLatest(store: Store, writes: LatestWrite[]): Promise<string[]> {
  if (writes.length === 0) return [];
  const documents = await store.monitors
    .find(
      { _id: { $in: writes.map(({ _id }) => _id) } },
      { projection: { version: 1, lease: 1 }, hint: '_id_', batchSize: writes.length + 1 },
    )
    .toArray();
  const stored = new Map(documents.map((document) => [document._id, document]));
  function isOurs({ _id, versionId, lease }: LatestWrite): boolean {
    const document = stored.get(_id);
    return document?.version._id === versionId && (lease === undefined || document.lease === lease);
  }
  const updates = writes
    .filter(isOurs)
    .map(({ _id, fields }) => ({ updateOne: { filter: { _id }, update: { $set: fields } } }));
  if (updates.length > 0) await store.monitors.bulkWrite(updates, { ordered: false });
  return writes.filter((write) => !isOurs(write)).map(({ _id }) => _id);
}
