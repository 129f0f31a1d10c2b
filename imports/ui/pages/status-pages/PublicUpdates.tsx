// On an incident's page: what the public has been told, and the form that tells it more.
import { Group, Stack, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { PHASE_WORDS, PHASES, type Phase } from '../../../core/status-pages/model';
import { shorten } from '../../../core/text';
import { Rows, Section } from '../../components/layout';
import { Time } from '../../components/time';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { useCan } from '../../data/session';
import { MethodForm } from '../../form/MethodForm';
import { fieldOf } from '../../form/values';
import { DeleteButton } from '../../things/DeleteButton';

interface Props {
  incidentId: string;
  monitorId?: string;
}

const FIELDS = [
  fieldOf('title', 'Public title'),
  fieldOf('status', 'Stage', { widget: 'select', options: [...PHASES], labels: PHASE_WORDS }),
  fieldOf('pages', 'Show on', { widget: 'references', source: 'statusPages' }),
  fieldOf('body', 'Public text', {
    widget: 'textarea',
    isProse: true,
    help: 'Markdown. It is mailed to subscribers too. The pages show the incident until you publish “Resolved”.',
  }),
];

export function PublicUpdates({ incidentId, monitorId = '' }: Props): ReactElement | null {
  const isOperator = useCan('operator');
  const pages = useLive('statusPages.list', {}).data ?? [];
  const { data, error } = useLive('statusUpdates.ofIncident', { incidentId });
  const [notice] = data ?? [];
  if (pages.length === 0 && !notice) return null;
  const updates = data && (notice?.updates ?? []).map((update) => ({ ...update, _id: update.id }));
  const initial = {
    title: notice?.title,
    status: notice?.updates.at(-1)?.status,
    pages:
      notice?.pages ?? pages.filter(({ monitors }) => monitors.includes(monitorId)).map(({ _id }) => _id),
  };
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
                name={`the update “${shorten(body, 40)}”`}
                run={() => api.statusUpdates.remove({ incidentId, _id })}
              >
                It leaves the status pages and their feeds. Mail that has gone out cannot be called back.
              </DeleteButton>
            )}
          </Group>
        )}
      </Rows>
      {isOperator && data && (
        <MethodForm
          title="Publish update"
          fields={FIELDS}
          initial={initial}
          run={(update: { status: Phase; body: string }) =>
            api.statusUpdates.create({ incidentId, ...update })
          }
        />
      )}
    </Section>
  );
}
