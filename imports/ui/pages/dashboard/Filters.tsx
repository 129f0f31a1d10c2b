import { Group, NativeSelect, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Search } from 'lucide-react';
import type { ReactElement } from 'react';
import { api } from '../../data/api';
import { useQueryState } from '../../data/location';
import { useMonitorForms } from '../monitor/forms';

export function Filters(): ReactElement {
  const [parameters, set] = useQueryState();
  const { data: tags = [] } = useQuery({
    queryKey: ['monitors.tags'],
    queryFn: () => api.monitors.tags({}),
    refetchInterval: 30_000,
  });
  const { data: groups = [] } = useQuery({
    queryKey: ['status.groups'],
    queryFn: () => api.status.groups({}),
    refetchInterval: 30_000,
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
      flex="1 1 100px"
      miw={{ base: 100, sm: 130 }}
      value={parameters.get(name) ?? ''}
      data={[{ value: '', label: all }, ...data]}
      onChange={(event) => set(name, event.currentTarget.value)}
    />
  );
  return (
    <Group gap="xs">
      <TextInput
        type="search"
        aria-label="Search"
        placeholder="Search by name, address or tag"
        leftSection={<Search size={16} />}
        flex="1 1 300px"
        maxLength={200}
        value={parameters.get('search') ?? ''}
        onChange={(event) => set('search', event.currentTarget.value)}
      />
      <Group gap="xs" flex="0 1 auto">
        {select(
          'type',
          'Filter by type',
          'All types',
          forms.map(({ type, label }) => ({ value: type, label })),
        )}
        {groups.length > 0 &&
          select(
            'group',
            'Filter by group',
            'All groups',
            groups.map(({ _id, monitors }) => ({ value: _id, label: `${_id} (${monitors})` })),
          )}
        {select('tag', 'Filter by tag', 'All tags', tags)}
        {select('shelf', 'Current or archived', 'Current', [{ value: 'archived', label: 'Archived' }])}
      </Group>
    </Group>
  );
}
