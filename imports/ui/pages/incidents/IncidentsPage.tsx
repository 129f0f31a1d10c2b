import { SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import { FormLink } from '../../components/FormLink';
import { Page } from '../../components/layout';
import { Pager, usePage } from '../../components/Pager';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { useQueryState, useReturn } from '../../data/location';
import { useCan } from '../../data/session';
import { MethodForm } from '../../form/MethodForm';
import { fieldOf } from '../../form/values';
import { IncidentRows } from './IncidentRows';

const PAGE_SIZE = 50;
const FIELDS = [
  fieldOf('title', 'Title'),
  fieldOf('note', 'What is known so far', { widget: 'textarea', isProse: true }),
];

export function IncidentsPage({ adding }: { adding: boolean }): ReactElement {
  const [parameters, set] = useQueryState();
  const [, navigate] = useLocation();
  const close = useReturn('/incidents');
  const isOperator = useCan('operator');
  const state = (['open', 'resolved'] as const).find((each) => each === parameters.get('state'));
  const live = useLive('incidents.list', { state, ...usePage(PAGE_SIZE) });
  return (
    <Page
      title="Incidents"
      actions={
        <FormLink needs="operator" href="/incidents/new">
          Open an incident
        </FormLink>
      }
    >
      <SegmentedControl
        w="fit-content"
        aria-label="Which incidents"
        value={state ?? 'all'}
        data={[
          { value: 'all', label: 'All' },
          { value: 'open', label: 'Open' },
          { value: 'resolved', label: 'Resolved' },
        ]}
        onChange={(next) => set('state', next === 'all' ? null : next)}
      />
      <IncidentRows
        live={live}
        empty={
          state === 'open' && !parameters.has('page')
            ? 'No incident is open.'
            : 'There are no incidents here.'
        }
      />
      <Pager hasMore={live.data?.length === PAGE_SIZE} />
      {adding && isOperator && (
        <MethodForm
          title="Open an incident"
          fields={FIELDS}
          run={api.incidents.create}
          onClose={(opened) => (opened ? navigate(`/incidents/${opened._id}`) : close())}
        />
      )}
    </Page>
  );
}
