import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import { formatDuration, MINUTE, plural } from '../../core/duration';
import { AddButton } from '../components/AddButton';
import { ItemRow } from '../components/ItemRow';
import { Page, Rows } from '../components/layout';
import { StateLabel } from '../components/StateLabel';
import { Time } from '../components/time';
import { api } from '../data/api';
import { useLive } from '../data/live';
import { useCan } from '../data/session';
import { SimpleForm } from '../form/SimpleForm';
import type { Values } from '../form/values';

function startingNow(): Values {
  const local = new Date(Date.now() - new Date().getTimezoneOffset() * MINUTE);
  return {
    start: local.toISOString().slice(0, 16),
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
}

export function MaintenancePage({ editing }: { editing?: string }): ReactElement {
  const [, navigate] = useLocation();
  const isOperator = useCan('operator');
  const { data, error } = useLive('maintenance.list', {});
  const windows = data?.toSorted(
    (first, second) =>
      Number(first.next?.from ?? Number.MAX_VALUE) - Number(second.next?.from ?? Number.MAX_VALUE),
  );
  const initial = editing === 'new' ? startingNow() : data?.find(({ _id }) => _id === editing);
  return (
    <Page
      title="Maintenance"
      actions={
        <AddButton needs="operator" href="/maintenance/new">
          Plan maintenance
        </AddButton>
      }
    >
      <Rows
        items={windows}
        error={error}
        empty="No maintenance is planned. During a window, monitors raise no alerts and lose no uptime."
      >
        {({ _id, title, active, next, repeat, duration, timeZone, monitors, tags }) => (
          <ItemRow
            name={title}
            state={
              <StateLabel
                state={active ? 'maintenance' : 'paused'}
                word={active ? 'Under way' : next ? 'Planned' : 'Over'}
              />
            }
            manage={
              isOperator && {
                editPath: `/maintenance/${_id}`,
                consequence: 'If it is under way, it ends now.',
                remove: () => api.maintenance.remove({ _id }),
              }
            }
          >
            {next && (
              <div>
                <Time at={next.from} /> to <Time at={next.to} />
              </div>
            )}
            {[
              `${formatDuration(duration)}, ${repeat} (${timeZone})`,
              monitors.length > 0 && plural(monitors.length, 'monitor'),
              tags.length > 0 && `tagged ${tags.join(', ')}`,
            ]
              .filter(Boolean)
              .join(' · ')}
          </ItemRow>
        )}
      </Rows>
      {isOperator && initial && (
        <SimpleForm
          key={editing}
          noun="maintenance window"
          methods={api.maintenance}
          initial={initial}
          onClose={() => navigate('/maintenance')}
        />
      )}
    </Page>
  );
}
