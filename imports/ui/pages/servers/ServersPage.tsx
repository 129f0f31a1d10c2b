import { Alert, Code, Text } from '@mantine/core';
import { Meteor } from 'meteor/meteor';
import { useState, type ReactElement } from 'react';
import { useLocation } from 'wouter';
import { byName } from '../../../core/collections';
import { AddButton } from '../../components/AddButton';
import { useWarnings } from '../../components/HealthLine';
import { Page, Rows, Section } from '../../components/layout';
import { useLive } from '../../data/live';
import { useCan } from '../../data/session';
import { ShownOnce, type Revealed } from '../team/forms';
import { AgentForm, type Issued } from './AgentForm';
import { AgentRow } from './AgentRow';
import { ServerRow } from './ServerRow';

function reveal({ _id, token }: Issued): Revealed {
  return {
    title: `Start the agent ${_id}`,
    advice: 'Run this on a machine in the other network. The token is shown only this once.',
    secret: `perseid agent --server ${Meteor.absoluteUrl().replace(/\/$/, '')} --token ${token}`,
  };
}

function Warnings(): ReactElement | null {
  const warnings = useWarnings();
  if (!warnings?.length) return null;
  return (
    <Alert color="orange" className="wrap">
      {warnings.map((warning) => (
        <Text key={warning} size="sm">
          {warning}
        </Text>
      ))}
    </Alert>
  );
}

function Servers(): ReactElement {
  const { data, error } = useLive('system.servers', {});
  return (
    <Section title="Servers">
      <Rows items={data?.toSorted(byName)} error={error} empty="No server has reported yet.">
        {(server) => <ServerRow server={server} />}
      </Rows>
      <Text size="xs" c="dimmed">
        Lag is how late checks start, at the 99th percentile.{' '}
        {data?.length === 1 && (
          <>
            To share the work, start more servers, all with the same <Code>MONGO_URL</Code> and{' '}
            <Code>REDIS_URL</Code>.
          </>
        )}
      </Text>
    </Section>
  );
}

export function ServersPage({ adding, editing }: { adding: boolean; editing?: string }): ReactElement {
  const [, navigate] = useLocation();
  const isAdmin = useCan('admin');
  const { data, error } = useLive('agents.list', {});
  const [issued, setIssued] = useState<Issued>();
  const edited = data?.find(({ _id }) => _id === editing);
  function closeForm(result?: Issued): void {
    if (result) setIssued(result);
    navigate('/servers');
  }
  function showToken(result: Issued): void {
    setIssued(result);
    scrollTo({ top: 0 });
  }
  return (
    <Page
      title="Servers and agents"
      actions={
        <AddButton needs="admin" href="/servers/new">
          Add agent
        </AddButton>
      }
    >
      {issued && <ShownOnce revealed={reveal(issued)} onClose={() => setIssued(undefined)} />}
      <Warnings />
      <Servers />
      <Section title="Agents">
        <Rows
          items={data?.toSorted(byName)}
          error={error}
          empty={`There are no agents. ${isAdmin ? 'Add' : 'An admin can add'} one to check from another network too, so that one bad connection is not taken for an outage.`}
        >
          {(agent) => <AgentRow agent={agent} onToken={showToken} />}
        </Rows>
      </Section>
      {isAdmin && (adding || edited) && <AgentForm key={editing} agent={edited} onClose={closeForm} />}
    </Page>
  );
}
