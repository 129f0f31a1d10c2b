import { z } from 'zod';
import { id } from './values';

export const MEGABYTE = 1024 * 1024;

/** What a file is attached to. */
export interface Owner {
  kind: 'incident' | 'report';
  id: string;
}

/** How a query string or a publication's argument names an owner. */
export const ownerFields = z.strictObject({ incidentId: id.optional(), reportId: id.optional() });

export type OwnerFields = z.output<typeof ownerFields>;

export function fieldsOf({ kind, id }: Owner): OwnerFields {
  return kind === 'incident' ? { incidentId: id } : { reportId: id };
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  if (bytes < MEGABYTE) return `${Math.round(bytes / 1024)} KB`;
  return `${Number((bytes / MEGABYTE).toFixed(1))} MB`;
}
