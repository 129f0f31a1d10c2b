import { Anchor, Button, Group, Stack, Text, Textarea } from '@mantine/core';
import { useState, type FormEvent, type ReactElement } from 'react';
import { Link } from 'wouter';
import { Attachments } from '../../attachments/Attachments';
import { Empty, Page, Pending, Section } from '../../components/layout';
import { incidentTitle } from '../../components/words';
import { useAction } from '../../data/actions';
import { api, fieldErrorsOf } from '../../data/api';
import { useLive } from '../../data/live';
import { monitorPath } from '../../data/location';
import { useCan } from '../../data/session';
import { PublicUpdates } from '../status-pages/PublicUpdates';
import { EvidenceSection } from './EvidenceSection';
import { IncidentLength, IncidentState } from './IncidentRows';
import { Timeline } from './Timeline';

function NoteForm({ _id }: { _id: string }): ReactElement {
  const [text, setText] = useState('');
  const add = useAction({
    refused: 'The note was not added',
    run: () => api.incidents.addNote({ _id, text }),
    onSuccess: () => setText(''),
  });
  function submit(event: FormEvent): void {
    event.preventDefault();
    add.mutate();
  }
  return (
    <Stack component="form" gap="xs" onSubmit={submit}>
      <Textarea
        label="Note"
        rows={2}
        resize="vertical"
        value={text}
        error={fieldErrorsOf(add.error).text}
        onChange={(event) => setText(event.currentTarget.value)}
      />
      <Button type="submit" variant="default" w="fit-content" loading={add.isPending}>
        Add note
      </Button>
    </Stack>
  );
}

export function IncidentPage({ incidentId: _id }: { incidentId: string }): ReactElement {
  const isOperator = useCan('operator');
  const { data, error } = useLive('incidents.one', { incidentId: _id });
  const acknowledge = useAction({
    refused: 'The incident was not acknowledged',
    run: () => api.incidents.acknowledge({ _id }),
  });
  const resolve = useAction({
    refused: 'The incident was not resolved',
    run: () => api.incidents.resolve({ _id }),
  });
  if (!data) return <Pending error={error} />;
  const [incident] = data;
  if (!incident) {
    return (
      <Page title="Not found">
        <Empty>There is no such incident.</Empty>
      </Page>
    );
  }
  const actions = isOperator && incident.open && !(incident.acknowledged && incident.monitorId) && (
    <>
      {!incident.acknowledged && (
        <Button loading={acknowledge.isPending} onClick={() => acknowledge.mutate()}>
          Acknowledge
        </Button>
      )}
      {!incident.monitorId && (
        <Button variant="default" loading={resolve.isPending} onClick={() => resolve.mutate()}>
          Resolve
        </Button>
      )}
    </>
  );
  return (
    <Page title={incidentTitle(incident.title)} actions={actions}>
      <Stack className="panel wrap" gap={4} p="md" role="group" aria-label="Present state">
        <Group gap="xs">
          <IncidentState incident={incident} size="lg" />
          <Text size="sm" c="dimmed">
            <IncidentLength incident={incident} />
          </Text>
          {incident.monitorId && (
            <Anchor component={Link} href={monitorPath(incident.monitorId)} size="sm">
              Open the monitor
            </Anchor>
          )}
        </Group>
        <Text size="sm">{incident.reason}</Text>
      </Stack>
      <Section title="Timeline">
        <Timeline incident={incident} />
      </Section>
      {isOperator && <NoteForm _id={_id} />}
      <EvidenceSection incidentId={_id} />
      <Attachments owner={{ kind: 'incident', id: _id }} />
      <PublicUpdates incidentId={_id} monitorId={incident.monitorId} />
    </Page>
  );
}
