import { Button } from '@mantine/core';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import type { StatusRow } from '../../../features/monitors/rows';
import { DeleteButton } from '../../components/DeleteButton';
import { useAction } from '../../data/actions';
import { api } from '../../data/api';
import { monitorPath } from '../../data/location';
import { useCan } from '../../data/session';

export function MonitorActions({
  row: { _id, name, state, managed, archived },
}: {
  row: StatusRow;
}): ReactElement {
  const [isOperator, isAdmin] = [useCan('operator'), useCan('admin')];
  const [, navigate] = useLocation();
  const setPaused = useAction({
    refused: `${name} was left as it was`,
    run: (paused: boolean) => (paused ? api.monitors.pause({ _id }) : api.monitors.resume({ _id })),
    preview: (paused) => ({
      _id,
      row: {
        state: paused ? 'paused' : 'unknown',
        reason: paused ? 'Paused' : 'Resuming…',
        since: new Date(),
        failing: undefined,
      },
    }),
  });
  const remove = useAction({
    refused: `${name} was not deleted`,
    run: () => api.monitors.remove({ _id }),
    preview: () => ({ _id, row: null }),
  });

  function confirmRemoval(): void {
    remove.mutate();
    navigate('/');
  }

  const formLink = (form: string, label: string): ReactElement => (
    <Button variant="default" component={Link} href={`${monitorPath(_id)}/${form}`}>
      {label}
    </Button>
  );
  return (
    <>
      <Button variant="default" component={Link} href={`/history?monitor=${encodeURIComponent(_id)}`}>
        History
      </Button>
      {isOperator && !archived && (
        <Button variant="default" onClick={() => setPaused.mutate(state !== 'paused')}>
          {state === 'paused' ? 'Resume' : 'Pause'}
        </Button>
      )}
      {isAdmin && !managed && formLink('edit', 'Edit')}
      {isAdmin && formLink('clone', 'Clone')}
      {isAdmin && (!managed || archived) && (
        <DeleteButton
          name={name}
          consequence="Its checks and history go with it. Its incidents stay."
          onConfirm={confirmRemoval}
        />
      )}
    </>
  );
}
