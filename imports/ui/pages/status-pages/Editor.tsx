import { Alert, Button, Grid, Group, Stack } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { useState, type FormEvent, type ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import type { Field } from '../../../core/fields';
import { Page, Pending } from '../../components/layout';
import { useFormAction } from '../../data/actions';
import { api, fieldErrorsOf } from '../../data/api';
import { Fields } from '../../form/Fields';
import { explain } from '../../form/FormDrawer';
import { toChanges, toInput, type Values } from '../../form/values';
import { EntryList, tidyEntry, type DraftEntry } from './EntryList';
import { LogoField } from './LogoField';
import { Preview } from './Preview';

interface FormProps {
  _id?: string;
  allFields: Field[];
  initial: Values;
}

/** "Café status" gives "cafe-status". */
function slugOf(title: unknown = ''): string {
  const words = String(title)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join('-').slice(0, 63) ?? '';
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

  /** The slug of a new page follows its title, until one is typed. */
  function edit(next: Values): void {
    const follows = !_id && next.title !== values.title && (values.slug ?? '') === slugOf(values.title);
    setValues(follows ? { ...next, slug: slugOf(next.title) } : next);
  }

  function submit(event: FormEvent): void {
    event.preventDefault();
    save.mutate(undefined);
  }

  const { title = 'Untitled', description, subscriptions } = toInput(fields, values);
  const shared = { values, errors, onChange: edit };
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
              <b>Not saved.</b> {explain(save.error, fields)}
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
