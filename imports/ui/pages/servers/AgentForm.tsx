import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Pending } from '../../components/layout';
import { api, type DocumentOf } from '../../data/api';
import { MethodForm } from '../../form/MethodForm';

export type Agent = DocumentOf<'agents.list'>;
export type Issued = Awaited<ReturnType<typeof api.agents.create>>;
type Input = Parameters<typeof api.agents.create>[0];

interface Props {
  /** Without it, one is added. */
  agent?: Agent;
  onClose: (issued?: Issued) => void;
}

export function AgentForm({ agent, onClose }: Props): ReactElement | null {
  const { data, error } = useQuery({
    queryKey: ['fields', 'agent'],
    queryFn: () => api.agents.fields({}),
    staleTime: Infinity,
  });
  if (!data) return error && <Pending error={error} />;
  const usualSilence = data.find(({ name }) => name === 'silentAfter')?.default as Input['silentAfter'];

  async function save({ name, silentAfter = usualSilence, channels }: Input): Promise<Issued | undefined> {
    // To the server an empty list means that nobody is told, but the form promises the default channels.
    const chosen = channels?.length ? channels : undefined;
    if (!agent) return api.agents.create({ name, silentAfter, channels: chosen });
    await api.agents.update({ _id: agent._id, silentAfter, channels: chosen ?? null });
    return undefined;
  }
  return (
    <MethodForm<Issued | undefined>
      title={agent ? `Edit agent ${agent.name}` : 'Add agent'}
      fields={data.filter(({ name }) => !agent || name !== 'name')}
      initial={agent && { silentAfter: agent.silentAfter, channels: agent.channels ?? undefined }}
      run={save}
      onClose={onClose}
    />
  );
}
