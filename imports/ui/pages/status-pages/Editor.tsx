import { Alert, Button, Grid, Group, Stack } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { useState, type FormEvent, type ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import type { Field } from '../../../core/fields';
import { Page, Pending } from '../../components/layout';
import { useFormAction } from '../../data/actions';
import { api, fieldErrorsOf, reasonOf } from '../../data/api';
import { Fields } from '../../form/Fields';
import { toChanges, toInput, type Values } from '../../form/values';
import { EntryList, tidyEntry, type DraftEntry } from './EntryList';
import { LogoField } from './LogoField';
import { Preview } from './Preview';

interface FormProps {
  _id?: string;
  allFields: Field[];
  initial: Values;
}

function PageForm({ _id, allFields, initial }: FormProps): ReactElement {
  const [, navigate] = useLocation();
  const [values, setValues] = useState(initial);
  const fields = allFields.filter(({ name }) => name !== 'password' || values.access === 'password');
  const entries = (values.monitors ?? []) as DraftEntry[];
  const monitors = entries.map(tidyEntry);
  const logo = values.logo as string | undefined;
  const save = useFormAction({
    refused: 'The status page was not saved',
    run: () =>
      _id
        ? api.statusPages.update({ _id, ...toChanges(fields, values), monitors, logo: logo ?? null })
        : api.statusPages.create({ ...toInput(fields, values), monitors, logo } as never),
    onSuccess: () => navigate('/status-pages'),
  });
  const errors = fieldErrorsOf(save.error);
  const change = (changes: Values): void => setValues((before) => ({ ...before, ...changes }));

  function submit(event: FormEvent): void {
    event.preventDefault();
    save.mutate(undefined);
  }

  const { title = 'Untitled', description, subscriptions } = toInput(fields, values);
  const shared = { values, errors, onChange: setValues };
  return (
    <Grid gutter="lg">
      <Grid.Col span={{ base: 12, md: 5 }}>
        <Stack component="form" className="panel" p="md" gap="sm" onSubmit={submit}>
          <Fields fields={fields.filter(({ section }) => !section)} {...shared} />
          <LogoField value={logo} error={errors.logo} onChange={(next) => change({ logo: next })} />
          <EntryList entries={entries} errors={errors} onChange={(next) => change({ monitors: next })} />
          <Fields fields={fields.filter(({ section }) => section)} {...shared} />
          {save.error && (
            <Alert color="red" p="xs" className="wrap">
              <b>Not saved.</b> {reasonOf(save.error)}
            </Alert>
          )}
          <Group gap="xs">
            <Button type="submit" loading={save.isPending}>
              Save
            </Button>
            <Button variant="default" component={Link} href="/status-pages">
              Cancel
            </Button>
          </Group>
        </Stack>
      </Grid.Col>
      <Grid.Col span={{ base: 12, md: 7 }}>
        <Preview draft={{ _id, title, description, subscriptions, monitors, logo }} />
      </Grid.Col>
    </Grid>
  );
}

export function Editor({ _id }: { _id?: string }): ReactElement {
  const fields = useQuery({
    queryKey: ['fields', 'status page'],
    queryFn: () => api.statusPages.fields({}),
    staleTime: Infinity,
  });
  const stored = useQuery({
    queryKey: ['statusPages.get', _id],
    queryFn: async (): Promise<Values> => (_id ? api.statusPages.get({ _id }) : {}),
    gcTime: 0,
  });
  return (
    <Page title={_id ? 'Edit status page' : 'Add status page'}>
      {fields.data && stored.data ? (
        <PageForm _id={_id} allFields={fields.data} initial={stored.data} />
      ) : (
        <Pending error={fields.error ?? stored.error} />
      )}
    </Page>
  );
}
