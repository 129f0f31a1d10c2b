import { Box, Button, Group, NativeSelect, TextInput } from '@mantine/core';
import { useState, type FormEvent, type ReactElement } from 'react';
import { MINUTE } from '../../../core/duration';
import type { Field } from '../../../core/fields';
import { ReferenceField } from '../../form/ReferenceField';
import { PRESETS, type View } from './view';

const MONITORS: Field = {
  name: 'monitors',
  label: 'Monitors',
  widget: 'references',
  source: 'monitors',
  required: false,
};
const CUSTOM = 'Chosen times';

function toLocalInput(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * MINUTE).toISOString().slice(0, 16);
}

function RangeForm({ view: { range, setRange } }: { view: View }): ReactElement {
  const [error, setError] = useState<string>();
  function submit(event: FormEvent): void {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    const [from, to] = [Date.parse(String(form.get('from'))), Date.parse(String(form.get('to')))];
    if (from < to) setRange({ from, to });
    else setError('Must be after the start');
  }
  return (
    <Group component="form" gap="xs" align="flex-start" onSubmit={submit}>
      <TextInput name="from" label="From" type="datetime-local" defaultValue={toLocalInput(range.from)} />
      <TextInput
        name="to"
        label="To"
        type="datetime-local"
        defaultValue={toLocalInput(range.to)}
        error={error}
      />
      <Button type="submit" variant="default" mt={25}>
        Show
      </Button>
    </Group>
  );
}

export function Controls({ view }: { view: View }): ReactElement {
  const { monitorIds, setMonitors, range, preset, isZoomed, setPreset, setRange } = view;
  return (
    <Group gap="xs" align="flex-start">
      <Box flex="1 1 300px" miw={0}>
        <ReferenceField
          field={MONITORS}
          value={monitorIds}
          onChange={(ids) => setMonitors((ids as string[] | undefined) ?? [])}
        />
      </Box>
      <NativeSelect
        label="Range"
        data={[...Object.keys(PRESETS), CUSTOM]}
        value={isZoomed ? CUSTOM : preset}
        onChange={({ currentTarget: { value } }) => (value === CUSTOM ? setRange(range) : setPreset(value))}
      />
      {isZoomed && <RangeForm key={`${range.from} ${range.to}`} view={view} />}
    </Group>
  );
}
