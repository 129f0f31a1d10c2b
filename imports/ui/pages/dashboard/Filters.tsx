import { ActionIcon, NativeSelect, TextInput, type ComboboxItem } from '@mantine/core';
import { ListFilter, Search } from 'lucide-react';
import { memo, useState, type ReactElement } from 'react';
import { useQueryState } from '../../data/location';
import { useAnswer } from '../../data/query';
import { useForms } from '../../form/forms';

const CHOICES = ['type', 'group', 'tag', 'shelf'];

const asChoice = (value: string): ComboboxItem => ({ value, label: value });

/** Its layout does not depend on what there is to choose, which is asked for once the list has been drawn. */
export const Filters = memo(function Filters({ hasDrawn }: { hasDrawn: boolean }): ReactElement {
  const [parameters, set] = useQueryState();
  const isNarrowed = CHOICES.some((name) => parameters.has(name));
  // On a phone the choices are folded away, to leave the first screen to what is broken, unless one is in force.
  const [isUnfolded, setIsUnfolded] = useState(isNarrowed);
  const asking = { refetchInterval: 30_000, enabled: hasDrawn };
  const { data: tags = [] } = useAnswer('monitors.tags', {}, asking);
  const { data: groups = [] } = useAnswer('status.groups', {}, asking);
  const { data: forms = [] } = useForms('monitors');
  const types = forms.map(({ type, label }) => ({ value: type, label }));
  const counted = groups.map(({ _id, monitors }) => ({
    value: _id,
    label: `${_id} (${monitors.toLocaleString()})`,
  }));
  function select(name: string, label: string, all: string, choices: ComboboxItem[]): ReactElement {
    const value = parameters.get(name) ?? '';
    const data = [{ value: '', label: all }, ...choices];
    // A filter is in force even when no monitor has its tag or group any more, so it must still show.
    if (!data.some((choice) => choice.value === value)) data.push(asChoice(value));
    return (
      <NativeSelect
        aria-label={label}
        value={value}
        data={data}
        onChange={(event) => set(name, event.currentTarget.value)}
      />
    );
  }
  return (
    <div className="filters" data-unfolded={isUnfolded || isNarrowed}>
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
        aria-expanded={isUnfolded || isNarrowed}
        onClick={() => setIsUnfolded(!isUnfolded)}
      >
        <ListFilter size={18} />
      </ActionIcon>
      <div className="choices">
        {select('type', 'Filter by type', 'All types', types)}
        {select('group', 'Filter by group', 'All groups', counted)}
        {select('tag', 'Filter by tag', 'All tags', tags.map(asChoice))}
        {select('shelf', 'Current or archived', 'Current', [{ value: 'archived', label: 'Archived' }])}
      </div>
    </div>
  );
});
