import { HIDDEN } from './secrets';
import { shorten } from './text';

/** One field of an edit, with both values as text. A missing one means that the field was not set. */
export interface Change {
  field: string;
  from?: string;
  to?: string;
}

/** Something as it is stored, and as it may be shown. */
export interface Snapshot {
  stored: Record<string, unknown>;
  masked: Record<string, unknown>;
}

const MAX_VALUE_LENGTH = 2000;

function asText(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return shorten(text.replace(new RegExp(`${HIDDEN}\\d+•`, 'g'), HIDDEN), MAX_VALUE_LENGTH);
}

/** Compares what is stored and reports what is masked, so that a changed secret shows as changed and no more. */
export function changesBetween(before: Snapshot | undefined, after: Snapshot | undefined): Change[] {
  return Object.keys({ ...before?.stored, ...after?.stored })
    .filter((field) => JSON.stringify(before?.stored[field]) !== JSON.stringify(after?.stored[field]))
    .map((field) => ({ field, from: asText(before?.masked[field]), to: asText(after?.masked[field]) }));
}
