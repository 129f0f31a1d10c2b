import type { StatusRow } from '../../../features/monitors/rows';

/** The server's order, so that pages follow on from each other. */
export function worstFirst(first: StatusRow, second: StatusRow): number {
  const [one, other] = [first.name.toLowerCase(), second.name.toLowerCase()];
  return first.rank - second.rank || ((one === other ? first._id < second._id : one < other) ? -1 : 1);
}

interface ListFilters {
  search: string;
  shelf: 'active' | 'archived';
  group?: string;
  tag?: string;
  type?: string;
  reach?: 'nobody';
}

export function filtersOf(parameters: URLSearchParams): ListFilters {
  const [search = '', group, tag, type] = ['search', 'group', 'tag', 'type'].map(
    (name) => parameters.get(name) ?? undefined,
  );
  const shelf = parameters.get('shelf') === 'archived' ? 'archived' : 'active';
  return {
    search,
    shelf,
    group,
    tag,
    type,
    reach: parameters.get('reach') === 'nobody' ? 'nobody' : undefined,
  };
}
