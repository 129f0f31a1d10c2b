import { Button, Checkbox, Group } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactElement } from 'react';
import type { BulkResult } from '../../../features/monitors/bulk';
import { inPortions } from '../../../core/collections';
import { plural } from '../../../core/duration';
import type { Field } from '../../../core/fields';
import { DeleteButton } from '../../components/DeleteButton';
import { useAction } from '../../data/actions';
import { api } from '../../data/api';
import { useCan } from '../../data/session';
import { MethodForm } from '../../form/MethodForm';

const PER_CALL = 500;

interface Edit {
  title: string;
  fields: Field[];
  /** What an empty field stands for. */
  emptied: object;
}

const EDITS: Record<string, Edit> = {
  Tag: {
    title: 'Tag',
    fields: [
      { name: 'addTags', label: 'Add these tags', widget: 'words', required: false },
      { name: 'removeTags', label: 'Remove these tags', widget: 'words', required: false },
    ],
    emptied: {},
  },
  Group: {
    title: 'Group',
    fields: [
      {
        name: 'group',
        label: 'Group',
        help: 'Left empty, they leave their groups.',
        widget: 'text',
        required: false,
      },
    ],
    emptied: { group: null },
  },
  'Re-route': {
    title: 'Re-route the alerts of',
    fields: [
      {
        name: 'channels',
        label: 'Alert channels',
        help: 'These replace their present ones.',
        widget: 'references',
        source: 'channels',
        required: false,
      },
      {
        name: 'escalation',
        label: 'Escalation policy',
        widget: 'reference',
        source: 'policies',
        required: false,
      },
    ],
    emptied: { channels: [], escalation: null },
  },
};

interface Props {
  selected: string[];
  onSelect: (ids: string[]) => void;
  pageIds: string[];
  /** How many monitors pass the filters, and how to get their ids. */
  total: number;
  loadAllIds: () => Promise<string[]>;
}

export function BulkBar({ selected, onSelect, pageIds, total, loadAllIds }: Props): ReactElement {
  const isAdmin = useCan('admin');
  const cache = useQueryClient();
  const [edit, setEdit] = useState<Edit>();
  const count = plural(selected.length, 'monitor');

  /** What was refused stays selected. */
  async function applyToAll(call: (argument: { ids: string[] }) => Promise<BulkResult>): Promise<void> {
    const results: BulkResult[] = [];
    for (const ids of inPortions(selected, PER_CALL)) results.push(await call({ ids }));
    const refused = results.flatMap((result) => result.refused);
    const title = `Done for ${plural(selected.length - refused.length, 'monitor')}`;
    const message =
      refused[0] && `${refused.length} left as before. ${refused[0].name}: ${refused[0].reason}`;
    notifications.show({ color: message ? 'red' : undefined, title, message });
    onSelect(refused.map(({ _id }) => _id));
    void cache.invalidateQueries();
  }

  const apply = useAction({ refused: 'Not all of the monitors were changed', run: applyToAll });
  const selectAll = useAction({
    refused: 'The monitors could not be selected',
    run: loadAllIds,
    onSuccess: onSelect,
  });
  const isWholePage = pageIds.length > 0 && pageIds.every((id) => selected.includes(id));
  const button = (label: string, onClick: () => void): ReactElement => (
    <Button key={label} variant="default" size="xs" disabled={apply.isPending} onClick={onClick}>
      {label}
    </Button>
  );

  return (
    <Group className="panel list-head" gap="xs" role="group" aria-label="Change many monitors">
      <Checkbox
        size="xs"
        label={selected.length > 0 ? `${count} selected` : 'Select this page'}
        checked={isWholePage}
        indeterminate={selected.length > 0 && !isWholePage}
        onChange={() => onSelect(selected.length > 0 ? [] : pageIds)}
      />
      {isWholePage &&
        selected.length < total &&
        button(`Select all ${total.toLocaleString()}`, () => selectAll.mutate())}
      {selected.length > 0 && [
        button('Pause', () => apply.mutate(api.bulk.pause)),
        button('Resume', () => apply.mutate(api.bulk.resume)),
      ]}
      {selected.length > 0 && isAdmin && (
        <>
          {Object.entries(EDITS).map(([label, each]) => button(label, () => setEdit(each)))}
          <DeleteButton
            size="xs"
            name={count}
            consequence="Their checks and history go with them. Their incidents stay."
            onConfirm={() => apply.mutate(api.bulk.remove)}
          />
        </>
      )}
      {edit && (
        <MethodForm
          title={`${edit.title} ${count}`}
          fields={edit.fields}
          run={(input: object) => applyToAll(({ ids }) => api.bulk.edit({ ids, ...edit.emptied, ...input }))}
          onClose={() => setEdit(undefined)}
        />
      )}
    </Group>
  );
}
