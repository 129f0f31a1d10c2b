import { Group } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { formatDuration, SECOND } from '../../../core/duration';
import type { State } from '../../../core/status';
import { ConfirmButton } from '../../components/ConfirmButton';
import { StateLabel } from '../../components/StateLabel';
import { Elapsed } from '../../components/time';
import { api, type DocumentOf } from '../../data/api';
import { ThingButtons } from '../../things/ThingRow';
import { Facts } from './Facts';

type Agent = DocumentOf<'agents.list'>;
export type Issued = Awaited<ReturnType<typeof api.agents.renew>>;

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
  return (
    <ThingButtons kind="agents" _id={_id} name={name}>
      <ConfirmButton
        size="xs"
        label="Renew"
        question={`Renew the token of ${name}?`}
        answer="Renew the token"
        refused={`${name} got no new token`}
        run={() => api.agents.renew({ _id })}
        onSuccess={onToken}
      >
        Its present token stops working at once. Start the agent again with the new one.
      </ConfirmButton>
      {state !== 'revoked' && (
        <ConfirmButton
          size="xs"
          label="Revoke"
          question={`Revoke the token of ${name}?`}
          answer="Revoke the token"
          refused={`${name} was not revoked`}
          run={() => api.agents.revoke({ _id })}
        >
          The agent is shut out at once, and has no vote on any monitor until it gets a new token.
        </ConfirmButton>
      )}
    </ThingButtons>
  );
}

export function AgentRow({ agent, onToken }: Props): ReactElement {
  return (
    <Group gap="8px 16px">
      <Facts name={agent.name} state={<StateLabel {...LABELS[agent.state]} />} facts={factsOf(agent)} />
      <Actions agent={agent} onToken={onToken} />
    </Group>
  );
}
