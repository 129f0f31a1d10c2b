import type { Filter } from 'mongodb';
import type { Certificate } from '../../core/check';
import type { Status } from '../../core/status';
import { escapeRegExp } from '../../core/text';
import type { MonitorDocument } from '../../db/documents';

export interface StatusRow
  extends
    Status,
    Pick<
      MonitorDocument,
      '_id' | 'revision' | 'target' | 'rank' | 'strip' | 'latest' | 'managed' | 'places'
    > {
  name: string;
  type: string;
  group?: string;
  tags: string[];
  interval?: number;
  retries?: number;
  /** Without these, it follows the default channels. */
  channels?: string[];
  escalation?: string;
  archived: boolean;
  certificate?: Certificate;
  /** The incident that is open. */
  incidentId?: string;
}

/** All that is read for a row. No other field of `config` leaves the database, so no secret can. */
export const ROW_FIELDS = Object.fromEntries(
  [
    'revision',
    'status',
    'target',
    'rank',
    'strip',
    'latest',
    'managed',
    'shelf',
    'certificate',
    'places',
    'watch.outage.id',
  ]
    .concat(
      ['name', 'type', 'group', 'tags', 'interval', 'retries', 'channels', 'escalation'].map(
        (name) => `config.${name}`,
      ),
    )
    .map((path) => [path, 1]),
);

export function rowOf({
  _id,
  revision,
  config,
  status,
  target,
  rank,
  strip,
  latest,
  managed,
  shelf,
  certificate,
  places,
  watch,
}: MonitorDocument): StatusRow {
  const { name, type, group, tags = [], interval, retries, channels, escalation } = config;
  const archived = shelf === 'archived';
  return {
    _id,
    revision,
    name,
    type,
    group,
    tags,
    interval,
    retries,
    channels,
    escalation,
    ...status,
    target,
    rank,
    strip,
    latest,
    managed,
    archived,
    certificate,
    places,
    incidentId: watch?.outage?.id,
  };
}

/** Every word must occur in the name, the target or a tag. The words are text, never a pattern. */
export function searchFilter(search: string): Filter<MonitorDocument> {
  const words = search
    .toLowerCase()
    .split(/[\s\p{Cc}]+/u)
    .filter(Boolean);
  // An accented letter may be one character or two, depending on where it was typed.
  const patterns = words.map((word) => ['NFC', 'NFD'].map((form) => escapeRegExp(word.normalize(form))));
  const clauses = patterns.map((forms) => ({ searchText: { $regex: [...new Set(forms)].join('|') } }));
  return clauses.length === 0 ? {} : { $and: clauses };
}
