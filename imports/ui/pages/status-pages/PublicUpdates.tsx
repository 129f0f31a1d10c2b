// On an incident's page: what the public has been told, and the form that tells it more.
import { Button, Group, MultiSelect, NativeSelect, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { useState, type FormEvent, type ReactElement } from 'react';
import { PHASE_WORDS, PHASES, type Phase } from '../../../core/status-pages/model';
import { DeleteButton } from '../../components/DeleteButton';
import { Rows, Section } from '../../components/layout';
import { Time } from '../../components/time';
import { useAction } from '../../data/actions';
import { api, fieldErrorsOf, type DocumentOf } from '../../data/api';
import { useLive } from '../../data/live';
import { useCan } from '../../data/session';

interface Props {
  incidentId: string;
  monitorId?: string;
}

interface FormProps extends Props {
  notice?: DocumentOf<'statusUpdates.ofIncident'>;
  pages: DocumentOf<'statusPages.list'>[];
}

function UpdateForm({ incidentId, monitorId = '', notice, pages }: FormProps): ReactElement {
  const [edits, setEdits] = useState<{ title?: string; status?: Phase; body?: string; pages?: string[] }>({});
  const draft = {
    title: notice?.title ?? '',
    status: notice?.updates.at(-1)?.status ?? 'investigating',
    body: '',
    pages:
      notice?.pages ?? pages.filter(({ monitors }) => monitors.includes(monitorId)).map(({ _id }) => _id),
    ...edits,
  };
  const post = useAction({
    refused: 'The update was not published',
    run: () => api.statusUpdates.create({ incidentId, ...draft }),
    onSuccess: () => setEdits({}),
  });
  const errors = fieldErrorsOf(post.error);
  function submit(event: FormEvent): void {
    event.preventDefault();
    post.mutate();
  }
  return (
    <Stack component="form" gap="xs" onSubmit={submit}>
      <Group gap="xs" align="flex-start">
        <TextInput
          flex="2 1 220px"
          label="Public title"
          value={draft.title}
          error={errors.title}
          onChange={(event) => setEdits({ ...edits, title: event.currentTarget.value })}
        />
        <NativeSelect
          flex="1 1 140px"
          label="Stage"
          data={PHASES.map((value) => ({ value, label: PHASE_WORDS[value] }))}
          value={draft.status}
          onChange={(event) => setEdits({ ...edits, status: event.currentTarget.value as Phase })}
        />
        <MultiSelect
          flex="2 1 220px"
          label="Show on"
          data={pages.map(({ _id, title }) => ({ value: _id, label: title }))}
          value={draft.pages}
          error={errors.pages}
          onChange={(chosen) => setEdits({ ...edits, pages: chosen })}
        />
      </Group>
      <Textarea
        label="Public text"
        description="Markdown. It is mailed to subscribers too. The pages show the incident until you publish “Resolved”."
        rows={3}
        resize="vertical"
        value={draft.body}
        error={errors.body}
        onChange={(event) => setEdits({ ...edits, body: event.currentTarget.value })}
      />
      <Button type="submit" variant="default" w="fit-content" loading={post.isPending}>
        Publish update
      </Button>
    </Stack>
  );
}

export function PublicUpdates({ incidentId, monitorId }: Props): ReactElement | null {
  const isOperator = useCan('operator');
  const pages = useLive('statusPages.list', {}).data ?? [];
  const { data, error } = useLive('statusUpdates.ofIncident', { incidentId });
  const remove = useAction({
    refused: 'The update was not deleted',
    run: (_id: string) => api.statusUpdates.remove({ incidentId, _id }),
  });
  const [notice] = data ?? [];
  if (pages.length === 0 && !notice) return null;
  const updates = data && (notice?.updates ?? []).map((update) => ({ ...update, _id: update.id }));
  return (
    <Section title="Public updates">
      <Rows items={updates} error={error} empty="No status page tells of this incident.">
        {({ _id, status, at, by, body }) => (
          <Group wrap="nowrap" align="flex-start">
            <Stack gap={0} flex={1} miw={0} className="wrap">
              <Text size="xs" c="dimmed">
                <b>{PHASE_WORDS[status]}</b> · <Time at={at} /> · {by}
              </Text>
              <Text size="sm" style={{ whiteSpace: 'pre-wrap' }}>
                {body}
              </Text>
            </Stack>
            {isOperator && (
              <DeleteButton
                size="xs"
                name="this update"
                consequence="It leaves the status pages and their feeds. Mail that has gone out cannot be called back."
                onConfirm={() => remove.mutate(_id)}
              />
            )}
          </Group>
        )}
      </Rows>
      {isOperator && data && <UpdateForm {...{ incidentId, monitorId, notice, pages }} />}
    </Section>
  );
}
