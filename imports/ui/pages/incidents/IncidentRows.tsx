import { Anchor, Box, Group, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import { formatDuration } from '../../../core/duration';
import { Rows } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { Elapsed, Time } from '../../components/time';
import { incidentTitle } from '../../components/words';
import type { DocumentOf } from '../../data/api';
import type { Live } from '../../data/live';

type Incident = DocumentOf<'incidents.list'>;

export function IncidentState({
  incident: { open, acknowledged },
  size,
}: {
  incident: Incident;
  size?: 'lg';
}): ReactElement {
  if (!open) return <StateLabel state="up" word="Resolved" size={size} />;
  return acknowledged ? (
    <StateLabel state="degraded" word="Acknowledged" size={size} />
  ) : (
    <StateLabel state="down" word="Open" size={size} />
  );
}

export function IncidentLength({
  incident: { startedAt, resolvedAt },
}: {
  incident: Incident;
}): ReactElement {
  return (
    <>
      <Time at={startedAt} /> ·{' '}
      {resolvedAt ? formatDuration(resolvedAt.getTime() - startedAt.getTime()) : <Elapsed at={startedAt} />}
    </>
  );
}

export function IncidentRows({ live, empty }: { live: Live<Incident>; empty: string }): ReactElement {
  const incidents = live.data?.toSorted(
    (first, second) =>
      Number(second.open) - Number(first.open) || Number(second.startedAt) - Number(first.startedAt),
  );
  return (
    <Rows items={incidents} error={live.error} empty={empty}>
      {(incident) => (
        <Group gap="2px 16px">
          <Box w={128} lh={1}>
            <IncidentState incident={incident} />
          </Box>
          <Box flex="1 1 280px" miw={0} className="wrap">
            <Anchor
              component={Link}
              href={`/incidents/${incident._id}`}
              c="inherit"
              fw={600}
              size="sm"
              display="block"
              w="fit-content"
            >
              {incidentTitle(incident.title)}
            </Anchor>
            <Text size="xs" c="dimmed" lineClamp={2}>
              {incident.reason}
            </Text>
          </Box>
          <Text size="sm" c="dimmed">
            <IncidentLength incident={incident} />
          </Text>
        </Group>
      )}
    </Rows>
  );
}
