// The documents that the server has sent, by collection.
import { idFromWire, type Fields, type Message } from '../protocol';
import { Reactive } from './reactive';

export class Documents {
  readonly version = new Reactive({});
  readonly byId = new Map<string, Fields>();
  /** Left from before a reconnection, and not yet sent again. */
  stale = new Set<string>();
}

const collections = new Map<string, Documents>();

export function documentsOf(name: string): Documents {
  const documents = collections.get(name) ?? new Documents();
  collections.set(name, documents);
  return documents;
}

export function applyChange({ msg, collection = '', id = '', fields, cleared = [] }: Message): void {
  const { byId, stale, version } = documentsOf(collection);
  const _id = idFromWire(id);
  const kept = Object.entries(msg === 'changed' ? (byId.get(_id) ?? {}) : {}).filter(
    ([name]) => !cleared.includes(name),
  );
  if (msg === 'removed') byId.delete(_id);
  else byId.set(_id, { ...Object.fromEntries(kept), ...fields, _id });
  stale.delete(_id);
  version.set({});
}

export function markAllStale(): void {
  for (const documents of collections.values()) documents.stale = new Set(documents.byId.keys());
}

export function dropStale(): void {
  for (const { stale, byId, version } of collections.values()) {
    for (const id of stale) byId.delete(id);
    if (stale.size > 0) version.set({});
    stale.clear();
  }
}
