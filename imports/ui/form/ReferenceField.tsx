import { Anchor, MultiSelect, Select, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { Meteor } from 'meteor/meteor';
import { useState, type ReactElement } from 'react';
import { Awaited } from '../components/layout';
import { api } from '../data/api';
import { HOME } from '../../core/locations';
import { useLive } from '../data/live';
import { labelling, type InputProps } from './inputs';

interface PickerProps extends InputProps {
  choices: { _id: string; name: string }[] | undefined;
  onSearch?: (search: string) => void;
}

function Picker({ choices, onSearch, ...props }: PickerProps): ReactElement {
  const { field, value, onChange } = props;
  const data = (choices ?? []).map(({ _id, name }) => ({ value: _id, label: name }));
  const shared = {
    ...labelling(props),
    data,
    searchable: true,
    nothingFoundMessage: 'Nothing to choose from',
  };
  if (field.widget === 'reference') {
    return (
      <Select
        {...shared}
        clearable
        placeholder="None"
        value={(value as string | undefined) ?? null}
        onChange={(id) => onChange(id ?? undefined)}
      />
    );
  }
  // The server has searched already, and in more than the name.
  const searching = onSearch && {
    onSearchChange: onSearch,
    filter: ({ options }: { options: never[] }) => options,
  };
  return (
    <MultiSelect
      {...shared}
      {...(searching as object)}
      value={choices ? ((value as string[] | undefined) ?? []) : []}
      onChange={onChange}
    />
  );
}

function MonitorPicker(props: InputProps): ReactElement {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const ids = (props.value as string[] | undefined) ?? [];
  const { data, isPending } = useQuery({
    queryKey: ['monitors.names', search, ids],
    queryFn: () => api.monitors.names({ search, ids }),
    placeholderData: keepPreviousData,
  });
  return (
    <>
      <Picker {...props} choices={data} onSearch={setTyped} />
      {isPending && ids.length > 0 && <Awaited />}
    </>
  );
}

function LocationPicker(props: InputProps): ReactElement {
  const agents = useLive('agents.list', {}).data;
  return (
    <>
      <Picker {...props} choices={agents && [{ _id: HOME, name: 'This server' }, ...agents]} />
      {agents?.length === 0 && (
        <Text size="sm">
          There is no agent yet. Add one under{' '}
          <Anchor href={Meteor.absoluteUrl('servers')} target="_blank" inherit underline="always">
            Servers and agents
          </Anchor>
          , which opens in a new tab, and it appears here.
        </Text>
      )}
    </>
  );
}

function ListPicker({ source, ...props }: InputProps & { source: 'channels' | 'policies' }): ReactElement {
  return <Picker {...props} choices={useLive(`${source}.list`, {}).data} />;
}

/** Picks other things by name, and holds their ids. */
export function ReferenceField(props: InputProps): ReactElement {
  const { source = 'monitors' } = props.field;
  if (source === 'locations') return <LocationPicker {...props} />;
  return source === 'monitors' ? <MonitorPicker {...props} /> : <ListPicker {...props} source={source} />;
}
