import { Button, Group, Stack, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'wouter';
import { formatDuration, SECOND } from '../../../core/duration';
import type { State } from '../../../core/status';
import { ConfirmButton } from '../../components/ConfirmButton';
import { DeleteButton } from '../../components/DeleteButton';
import { StateLabel } from '../../components/StateLabel';
import { Elapsed } from '../../components/time';
import { useAction } from '../../data/actions';
import { api } from '../../data/api';
import { useCan } from '../../data/session';
import { Facts } from './Facts';
import type { Agent, Issued } from './AgentForm';

interface Props {
  agent: Agent;
  onToken: (issued: Issued) => void;
}

const LABELS: Record<Agent['state'], { state: State; word: string }> = {
  online: { state: 'up', word: 'Online' },
  silent: { state: 'degraded', word: 'Silent' },
  waiting: { state: 'unknown', word: 'Not connected yet' },
  revoked: { state: 'paused', word: 'Revoked' },
};

function describeClock(error: number): string {
  if (Math.abs(error) < SECOND) return 'Under 1 s';
  return `${formatDuration(Math.abs(error))} ${error > 0 ? 'ahead' : 'behind'}`;
}

function factsOf({ lastSeenAt, monitors, clockError, backlog, address }: Agent): Record<string, ReactNode> {
  return {
    'Last seen': lastSeenAt ? (
      <>
        <Elapsed at={lastSeenAt} /> ago
      </>
    ) : (
      'Never'
    ),
    Monitors: monitors.toLocaleString(),
    'Clock error': typeof clockError === 'number' ? describeClock(clockError) : undefined,
    Backlog: backlog?.toLocaleString(),
    Address: address ?? undefined,
  };
}

function Actions({ agent: { _id, name, state }, onToken }: Props): ReactElement {
  const renew = useAction({
    refused: `${name} got no new token`,
    run: () => api.agents.renew({ _id }),
    onSuccess: onToken,
  });
  const revoke = useAction({ refused: `${name} was not revoked`, run: () => api.agents.revoke({ _id }) });
  const remove = useAction({ refused: `${name} was not deleted`, run: () => api.agents.remove({ _id }) });
  return (
    <Group gap="xs">
      <Button
        variant="default"
        size="xs"
        component={Link}
        href={`/servers/agents/${encodeURIComponent(_id)}`}
      >
        Edit
      </Button>
      <ConfirmButton
        size="xs"
        label="Renew"
        question={`Renew the token of ${name}?`}
        consequence="Its present token stops working at once. Start the agent again with the new one."
        answer="Renew the token"
        onConfirm={() => renew.mutate()}
      />
      {state !== 'revoked' && (
        <ConfirmButton
          size="xs"
          label="Revoke"
          question={`Revoke the token of ${name}?`}
          consequence="The agent is shut out at once, and has no vote on any monitor until it gets a new token."
          answer="Revoke the token"
          onConfirm={() => revoke.mutate()}
        />
      )}
      <DeleteButton
        size="xs"
        name={name}
        consequence="Its token stops working. The checks that it made stay in the history."
        onConfirm={() => remove.mutate()}
      />
    </Group>
  );
}

export function AgentRow({ agent, onToken }: Props): ReactElement {
  const isAdmin = useCan('admin');
  return (
    <Group gap="8px 16px">
      <Stack gap={6} flex="1 1 420px" miw={0}>
        <Group gap="2px 12px">
          <StateLabel {...LABELS[agent.state]} />
          <Text size="sm" fw={600} className="wrap">
            <bdi>{agent.name}</bdi>
          </Text>
        </Group>
        <Facts facts={factsOf(agent)} />
      </Stack>
      {isAdmin && <Actions agent={agent} onToken={onToken} />}
    </Group>
  );
}
