import { Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Pending } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { describeAnswer } from '../../components/words';
import { useFormAction } from '../../data/actions';
import { api } from '../../data/api';
import { FormDrawer, type Draft } from '../../form/FormDrawer';
import { toChanges } from '../../form/values';

interface Props {
  _id?: string;
  /** The first channel is offered as a default, so that monitors alert from the start. */
  isFirst: boolean;
  /** `secret` is set if saving made a signing secret. */
  onClose: (secret?: string) => void;
}

function Answer({ sent, answer }: { sent: boolean; answer: string }): ReactElement {
  return (
    <Stack className="panel wrap" gap={2} p="sm">
      <StateLabel state={sent ? 'up' : 'down'} word={sent ? 'Sent' : 'Not sent'} />
      <Text size="sm">{describeAnswer(answer)}</Text>
    </Stack>
  );
}

export function ChannelForm({ _id, isFirst, onClose }: Props): ReactElement | null {
  const forms = useQuery({
    queryKey: ['channels.forms'],
    queryFn: () => api.channels.forms({}),
    staleTime: Infinity,
  });
  const stored = useQuery({
    queryKey: ['channels.get', _id],
    queryFn: () => (_id ? api.channels.get({ _id }) : null),
    gcTime: 0,
  });
  const inputOf = ({ type, fields, values }: Draft): never =>
    ({ ...toChanges(fields, values), type, ...(_id && { _id }) }) as never;
  const save = useFormAction({
    refused: 'The channel was not saved',
    run: (draft: Draft) => (_id ? api.channels.update(inputOf(draft)) : api.channels.create(inputOf(draft))),
    onSuccess: ({ secret }) => onClose(secret),
  });
  const test = useFormAction({
    refused: 'No test was sent',
    run: (draft: Draft) => api.channels.test(inputOf(draft)),
  });

  const error = forms.error ?? stored.error;
  if (!forms.data || stored.data === undefined) return error && <Pending error={error} />;
  return (
    <FormDrawer
      title={_id ? 'Edit channel' : 'Add channel'}
      forms={forms.data}
      initial={stored.data?.config ?? { isDefault: isFirst }}
      save={save}
      test={{ label: 'Send a test', action: test, show: (result) => <Answer {...result} /> }}
      onClose={() => onClose()}
    />
  );
}
