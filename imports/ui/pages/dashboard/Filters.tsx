import { ActionIcon, NativeSelect, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { ListFilter, Search } from 'lucide-react';
import { memo, useState, type ReactElement } from 'react';
import { api } from '../../data/api';
import { useQueryState } from '../../data/location';
import { useMonitorForms } from '../monitor/forms';

const CHOICES = ['type', 'group', 'tag', 'shelf'];

/** Its layout does not depend on what there is to choose, which is asked for once the list has been drawn. */
export const Filters = memo(function Filters({ hasDrawn }: { hasDrawn: boolean }): ReactElement {
  const [parameters, set] = useQueryState();
  const isNarrowed = CHOICES.some((name) => parameters.has(name));
  // On a phone the choices are folded away, to leave the first screen to what is broken.
  const [isUnfolded, setIsUnfolded] = useState(isNarrowed);
  const { data: tags = [] } = useQuery({
    queryKey: ['monitors.tags'],
    queryFn: () => api.monitors.tags({}),
    refetchInterval: 30_000,
    enabled: hasDrawn,
  });
  const { data: groups = [] } = useQuery({
    queryKey: ['status.groups'],
    queryFn: () => api.status.groups({}),
    refetchInterval: 30_000,
    enabled: hasDrawn,
  });
  const { data: forms = [] } = useMonitorForms();
  const select = (
    name: string,
    label: string,
    all: string,
    data: (string | { value: string; label: string })[],
  ): ReactElement => (
    <NativeSelect
      aria-label={label}
      value={parameters.get(name) ?? ''}
      data={[{ value: '', label: all }, ...data]}
      onChange={(event) => set(name, event.currentTarget.value)}
    />
  );
  return (
    <div className="filters" data-unfolded={isUnfolded}>
      <TextInput
        type="search"
        aria-label="Search"
        placeholder="Search by name, address or tag"
        leftSection={<Search size={16} />}
        maxLength={200}
        value={parameters.get('search') ?? ''}
        onChange={(event) => set('search', event.currentTarget.value)}
      />
      <ActionIcon
        className="phone-only"
        variant={isNarrowed ? 'filled' : 'default'}
        size={36}
        aria-label="More filters"
        aria-expanded={isUnfolded}
        onClick={() => setIsUnfolded(!isUnfolded)}
      >
        <ListFilter size={18} />
      </ActionIcon>
      <div className="choices">
        {select(
          'type',
          'Filter by type',
          'All types',
          forms.map(({ type, label }) => ({ value: type, label })),
        )}
        {select(
          'group',
          'Filter by group',
          'All groups',
          groups.map(({ _id, monitors }) => ({ value: _id, label: `${_id} (${monitors.toLocaleString()})` })),
        )}
        {select('tag', 'Filter by tag', 'All tags', tags)}
        {select('shelf', 'Current or archived', 'Current', [{ value: 'archived', label: 'Archived' }])}
      </div>
    </div>
  );
});
