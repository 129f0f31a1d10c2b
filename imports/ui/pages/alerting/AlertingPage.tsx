import { Alert, Code } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { useLocation } from 'wouter';
import { byName } from '../../../core/collections';
import { formatDuration, plural } from '../../../core/duration';
import { AddButton } from '../../components/AddButton';
import { ItemRow } from '../../components/ItemRow';
import { Page, Rows, Section } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { describeAnswer, isolate } from '../../components/words';
import { api, type DocumentOf } from '../../data/api';
import { useLive } from '../../data/live';
import { useCan } from '../../data/session';
import { SimpleForm } from '../../form/SimpleForm';
import { ChannelForm } from './ChannelForm';

type Channel = DocumentOf<'channels.list'>;

function ChannelState({ channel: { disabled, failing, lastSentAt } }: { channel: Channel }): ReactElement {
  if (disabled || failing) return <StateLabel state="down" word={disabled ? 'Switched off' : 'Failing'} />;
  return lastSentAt ? (
    <StateLabel state="up" word="Working" />
  ) : (
    <StateLabel state="unknown" word="No alert yet" />
  );
}

export function AlertingPage({ kind, editing }: { kind?: string; editing?: string }): ReactElement {
  const [, navigate] = useLocation();
  const isAdmin = useCan('admin');
  const [secret, setSecret] = useState<string>();
  const channels = useLive('channels.list', {});
  const policies = useLive('policies.list', {});
  const nameOf = (id: string): string => isolate(channels.data?.find(({ _id }) => _id === id)?.name ?? '…');
  const policy = editing === 'new' ? {} : policies.data?.find(({ _id }) => _id === editing);

  function close(newSecret?: unknown): void {
    if (typeof newSecret === 'string') setSecret(newSecret);
    navigate('/channels');
  }

  return (
    <Page
      title="Alerting"
      actions={
        <AddButton needs="admin" href="/channels/new">
          Add channel
        </AddButton>
      }
    >
      {secret && (
        <Alert
          title="The webhook's signing secret"
          className="wrap"
          withCloseButton
          closeButtonLabel="Close"
          onClose={() => setSecret(undefined)}
        >
          If the receiver verifies signatures, give it <Code>{secret}</Code>. It is not shown again.
        </Alert>
      )}
      <Section title="Channels">
        <Rows
          items={channels.data?.toSorted(byName)}
          error={channels.error}
          empty="There are no channels yet, so nobody is told of an outage."
        >
          {(channel) => {
            const { _id, name, label, target, isDefault, fallback, waiting, failing, lastAnswer } = channel;
            const facts = [
              label,
              target,
              isDefault && 'default',
              fallback && `falls back to ${nameOf(fallback)}`,
              waiting > 0 && `${plural(waiting, 'alert')} waiting`,
            ];
            const consequence = 'Monitors stop using it, and its waiting alerts are not delivered.';
            return (
              <ItemRow
                name={name}
                state={<ChannelState channel={channel} />}
                manage={
                  isAdmin && {
                    editPath: `/channels/${_id}`,
                    consequence,
                    remove: () => api.channels.remove({ _id }),
                  }
                }
              >
                {facts.filter(Boolean).join(' · ')}
                {failing && <div>{describeAnswer(lastAnswer)}</div>}
              </ItemRow>
            );
          }}
        </Rows>
      </Section>
      <Section
        title="Escalation policies"
        actions={
          <AddButton needs="admin" variant="default" size="xs" href="/policies/new">
            Add policy
          </AddButton>
        }
      >
        <Rows
          items={policies.data?.toSorted(byName)}
          error={policies.error}
          empty="A policy tells further channels when nobody acknowledges an outage. There are none yet."
        >
          {({ _id, name, steps }) => (
            <ItemRow
              name={name}
              manage={
                isAdmin && {
                  editPath: `/policies/${_id}`,
                  consequence: 'This cannot be undone.',
                  remove: () => api.policies.remove({ _id }),
                }
              }
            >
              {steps
                .map(
                  ({ after, channels: ids }) =>
                    `${ids.map(nameOf).join(', ')} ${after === 0 ? 'at once' : `after ${formatDuration(after)}`}`,
                )
                .join(' → ')}
            </ItemRow>
          )}
        </Rows>
      </Section>
      {isAdmin && editing && kind === 'channels' && channels.data && (
        <ChannelForm
          key={editing}
          _id={editing === 'new' ? undefined : editing}
          isFirst={channels.data.length === 0}
          onClose={close}
        />
      )}
      {isAdmin && kind === 'policies' && policy && (
        <SimpleForm
          key={editing}
          noun="escalation policy"
          methods={api.policies}
          initial={policy}
          onClose={close}
        />
      )}
    </Page>
  );
}
