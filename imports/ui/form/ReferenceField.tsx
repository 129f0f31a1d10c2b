import { Anchor, MultiSelect, Select, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { Meteor } from 'meteor/meteor';
import { useState, type ReactElement } from 'react';
import type { Field } from '../../core/fields';
import { HOME } from '../../core/locations';
import { useLive } from '../data/live';
import { useAnswer } from '../data/query';
import { labelling, type InputProps } from './inputs';

interface PickerProps extends InputProps {
  choices: { _id: string; name: string }[] | undefined;
  onSearch?: (search: string) => void;
}

function Picker({ choices, onSearch, ...props }: PickerProps): ReactElement {
  const { field, value, onChange } = props;
  const data = (choices ?? []).map(({ _id, name }) => ({ value: _id, label: name }));
  const shared = { ...labelling(props), data, searchable: true, nothingFoundMessage: 'Nothing matches' };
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
      placeholder={value === undefined ? field.placeholder : undefined}
      value={choices ? ((value as string[] | undefined) ?? []) : []}
      onChange={onChange}
    />
  );
}

function MonitorPicker(props: InputProps): ReactElement {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const ids = (props.value as string[] | undefined) ?? [];
  const { data } = useAnswer('monitors.names', { search, ids });
  return <Picker {...props} choices={data} onSearch={setTyped} />;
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

function ListPicker(props: InputProps): ReactElement {
  const { source, only } = props.field as Field & { source: 'channels' | 'policies' | 'statusPages' };
  const choices = useLive(`${source}.list`, {})
    .data?.filter((row) => !only || ('type' in row && row.type === only))
    .map((row) => ({ _id: row._id, name: 'title' in row ? row.title : row.name }));
  return <Picker {...props} choices={choices} />;
}

/** Picks other things by name, and holds their ids. */
export function ReferenceField(props: InputProps): ReactElement {
  const { source = 'monitors' } = props.field;
  if (source === 'locations') return <LocationPicker {...props} />;
  return source === 'monitors' ? <MonitorPicker {...props} /> : <ListPicker {...props} />;
}
