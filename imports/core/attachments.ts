export const MEGABYTE = 1024 * 1024;

/** What a file is attached to. */
export interface Owner {
  kind: 'incident' | 'report';
  id: string;
}

/** How a query string or a publication's argument names an owner. */
export interface OwnerFields {
  incidentId?: string;
  reportId?: string;
}

export function fieldsOf({ kind, id }: Owner): OwnerFields {
  return kind === 'incident' ? { incidentId: id } : { reportId: id };
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  if (bytes < MEGABYTE) return `${Math.round(bytes / 1024)} KB`;
  return `${Number((bytes / MEGABYTE).toFixed(1))} MB`;
}
