import { SegmentedControl } from '@mantine/core';
import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import type { Field } from '../../../core/fields';
import { AddButton } from '../../components/AddButton';
import { Page } from '../../components/layout';
import { Pager } from '../../components/Pager';
import { useFormAction } from '../../data/actions';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { pageOf, useQueryState } from '../../data/location';
import { useCan } from '../../data/session';
import { FormDrawer, soleForm, type Draft } from '../../form/FormDrawer';
import { toInput } from '../../form/values';
import { IncidentRows } from './IncidentRows';

const PAGE_SIZE = 50;
const FIELDS: Field[] = [
  { name: 'title', label: 'Title', widget: 'text', required: true },
  { name: 'note', label: 'What is known so far', widget: 'textarea', required: false },
];

function IncidentForm(): ReactElement {
  const [, navigate] = useLocation();
  const save = useFormAction({
    refused: 'The incident was not opened',
    run: ({ values }: Draft) => api.incidents.create({ title: '', ...toInput(FIELDS, values) }),
    onSuccess: ({ _id }) => navigate(`/incidents/${_id}`),
  });
  return (
    <FormDrawer
      title="Open an incident"
      forms={soleForm(FIELDS)}
      initial={{}}
      save={save}
      onClose={() => navigate('/incidents')}
    />
  );
}

export function IncidentsPage({ adding }: { adding: boolean }): ReactElement {
  const [parameters, set] = useQueryState();
  const isOperator = useCan('operator');
  const state = (['open', 'resolved'] as const).find((each) => each === parameters.get('state'));
  const page = pageOf(parameters);
  const live = useLive('incidents.list', { state, skip: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE });
  const isFull = live.data?.length === PAGE_SIZE;
  return (
    <Page
      title="Incidents"
      actions={
        <AddButton needs="operator" href="/incidents/new">
          Open an incident
        </AddButton>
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
        empty={state === 'open' && page === 1 ? 'No incident is open.' : 'There are no incidents here.'}
      />
      <Pager page={page} hasMore={isFull} onChange={(next) => set('page', String(next))} />
      {adding && isOperator && <IncidentForm />}
    </Page>
  );
}
