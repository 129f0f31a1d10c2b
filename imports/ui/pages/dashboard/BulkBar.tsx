import { Button, Checkbox, Group, Text } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactElement } from 'react';
import type { BulkResult } from '../../../features/monitors/bulk';
import type { StatusRow } from '../../../features/monitors/rows';
import { inPortions } from '../../../core/collections';
import { plural } from '../../../core/duration';
import type { Field } from '../../../core/fields';
import { ActionButton } from '../../components/ActionButton';
import { Pending } from '../../components/layout';
import { isolate } from '../../components/words';
import { api } from '../../data/api';
import { useNames } from '../../data/names';
import { useCan } from '../../data/session';
import { MethodForm } from '../../form/MethodForm';
import { fieldOf } from '../../form/values';
import { DeleteButton } from '../../things/DeleteButton';
import { MONITORS_PER_CALL } from '../../things/Uses';

type BulkMethod = (argument: { ids: string[] }) => Promise<BulkResult>;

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
      fieldOf('addTags', 'Add these tags', { widget: 'tags' }),
      fieldOf('removeTags', 'Remove these tags', { widget: 'tags' }),
    ],
    emptied: {},
  },
  Group: {
    title: 'Group',
    fields: [fieldOf('group', 'Group', { help: 'Left empty, they leave their groups.' })],
    emptied: { group: null },
  },
  'Re-route': {
    title: 'Re-route the alerts of',
    fields: [
      fieldOf('channels', 'Alert channels', {
        help: 'These replace their present ones.',
        widget: 'references',
        source: 'channels',
      }),
      fieldOf('escalation', 'Escalation policy', { widget: 'reference', source: 'policies' }),
    ],
    emptied: { channels: [], escalation: null },
  },
};

/** What is ticked may be on another page, or may have left the list since, so the server is asked for the names. */
function Names({ ids }: { ids: string[] }): ReactElement {
  const names = useNames(ids);
  if (!names) return <Pending height={20} />;
  const sorted = ids.flatMap((id) => names.get(id) ?? []).sort();
  return (
    <Text inherit fw={600} className="scrolling" tabIndex={0} style={{ whiteSpace: 'pre-line' }}>
      {sorted.map(isolate).join('\n')}
    </Text>
  );
}

interface Props {
  selected: string[];
  onSelect: (ids: string[]) => void;
  rows: StatusRow[];
  /** How many monitors pass the filters, and how to get their ids. */
  total: number;
  loadAllIds: () => Promise<string[]>;
}

export function BulkBar({ selected, onSelect, rows, total, loadAllIds }: Props): ReactElement {
  const isAdmin = useCan('admin');
  const cache = useQueryClient();
  const [edit, setEdit] = useState<Edit>();
  const pageIds = rows.map(({ _id }) => _id);
  const deletable = selected.filter(
    (id) => !rows.some((row) => row._id === id && row.managed && !row.archived),
  );
  const count = plural(selected.length, 'monitor');

  /** What was refused stays selected. */
  async function applyToAll(call: BulkMethod, all = selected): Promise<void> {
    const results: BulkResult[] = [];
    for (const ids of inPortions(all, MONITORS_PER_CALL)) results.push(await call({ ids }));
    const refused = results.flatMap((result) => result.refused);
    const title = `Done for ${plural(all.length - refused.length, 'monitor')}`;
    const message =
      refused[0] && `${refused.length} left as before. ${refused[0].name}: ${refused[0].reason}`;
    notifications.show({ color: message ? 'red' : undefined, title, message });
    onSelect(refused.map(({ _id }) => _id));
    void cache.invalidateQueries();
  }

  const isWholePage = pageIds.length > 0 && pageIds.every((id) => selected.includes(id));
  const acting = { size: 'xs', refused: 'Not all of the monitors were changed' } as const;

  return (
    <Group className="panel list-head" gap="xs" role="group" aria-label="Change many monitors">
      <Checkbox
        size="xs"
        label={selected.length > 0 ? `${count} selected` : 'Select this page'}
        checked={isWholePage}
        indeterminate={selected.length > 0 && !isWholePage}
        onChange={() => onSelect(selected.length > 0 ? [] : pageIds)}
      />
      {isWholePage && selected.length < total && (
        <ActionButton
          size="xs"
          refused="The monitors could not be selected"
          run={loadAllIds}
          onSuccess={onSelect}
        >
          Select all {total.toLocaleString()}
        </ActionButton>
      )}
      {selected.length > 0 && (
        <>
          <ActionButton {...acting} run={() => applyToAll(api.bulk.pause)}>
            Pause
          </ActionButton>
          <ActionButton {...acting} run={() => applyToAll(api.bulk.resume)}>
            Resume
          </ActionButton>
        </>
      )}
      {selected.length > 0 &&
        isAdmin &&
        Object.entries(EDITS).map(([label, each]) => (
          <Button key={label} variant="default" size="xs" onClick={() => setEdit(each)}>
            {label}
          </Button>
        ))}
      {deletable.length > 0 && isAdmin && (
        <DeleteButton
          size="xs"
          name={plural(deletable.length, 'monitor')}
          subject={{ kind: 'monitors', ids: deletable }}
          run={() => applyToAll(api.bulk.remove, deletable)}
        >
          <Names ids={deletable} />
          Their checks and history go with them. Their incidents stay.
          {deletable.length < selected.length && ' Monitors of the settings file are not deleted.'}
        </DeleteButton>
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
