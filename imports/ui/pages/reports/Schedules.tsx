import { Anchor, Group } from '@mantine/core';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import { plural } from '../../../core/duration';
import { AddButton } from '../../components/AddButton';
import { ItemRow } from '../../components/ItemRow';
import { Rows, Section } from '../../components/layout';
import { Time } from '../../components/time';
import { useAction } from '../../data/actions';
import { api, type DocumentOf } from '../../data/api';
import { useLive } from '../../data/live';
import { useCan } from '../../data/session';
import { SimpleForm } from '../../form/SimpleForm';
import { ReportState } from './ReportState';

type Schedule = DocumentOf<'reportSchedules.list'>;

export function inLocalZone(): { timeZone: string } {
  return { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone };
}

function describe({ repeat, hour, timeZone, monitors, tags, recipients, channel }: Schedule): string {
  return [
    `${repeat === 'weekly' ? 'Mondays' : 'On the 1st'} at ${hour}:00 (${timeZone})`,
    monitors.length + tags.length === 0 && 'all monitors',
    monitors.length > 0 && plural(monitors.length, 'monitor'),
    tags.length > 0 && `tagged ${tags.join(', ')}`,
    recipients.length > 0
      ? `to ${recipients.join(', ')}`
      : channel
        ? "to its channel's addresses"
        : 'not mailed',
  ]
    .filter(Boolean)
    .join(' · ');
}

function ScheduleRow({ schedule }: { schedule: Schedule }): ReactElement {
  const { _id, title, dueAt, latest, repeat, recipients, channel } = schedule;
  const [, navigate] = useLocation();
  const isAdmin = useCan('admin');
  const run = useAction({
    refused: 'The report was not started',
    run: () => api.reportSchedules.runNow({ _id }),
    onSuccess: (report) => navigate(`/reports/${report._id}`),
  });
  const verb = recipients.length > 0 || channel ? 'Mail' : 'Make';
  return (
    <ItemRow
      name={title}
      manage={
        isAdmin && {
          editPath: `/reports/schedules/${_id}`,
          consequence: 'The reports that it has made stay.',
          remove: () => api.reportSchedules.remove({ _id }),
        }
      }
    >
      <div>{describe(schedule)}</div>
      <Group gap="2px 12px">
        <span>
          Next: <Time at={dueAt} />
        </span>
        {latest && (
          <Anchor component={Link} href={`/reports/${latest._id}`} inherit c="dimmed" display="flex">
            Latest:&nbsp;
            <ReportState report={latest} size="xs" />
          </Anchor>
        )}
        {isAdmin && (
          <Anchor component="button" inherit disabled={run.isPending} onClick={() => run.mutate()}>
            {verb} last {repeat === 'weekly' ? 'week' : 'month'}'s report now
          </Anchor>
        )}
      </Group>
    </ItemRow>
  );
}

export function Schedules({ editing }: { editing?: string }): ReactElement {
  const [, navigate] = useLocation();
  const isAdmin = useCan('admin');
  const { data, error } = useLive('reportSchedules.list', {});
  const initial = editing === 'new' ? inLocalZone() : data?.find(({ _id }) => _id === editing);
  return (
    <Section
      title="Schedules"
      actions={
        <AddButton needs="admin" variant="default" size="xs" href="/reports/schedules/new">
          Add schedule
        </AddButton>
      }
    >
      <Rows
        items={data?.toSorted((first, second) => first.title.localeCompare(second.title))}
        error={error}
        empty="There is no schedule. One makes a report every week or month, and mails it."
      >
        {(schedule) => <ScheduleRow schedule={schedule} />}
      </Rows>
      {isAdmin && initial && (
        <SimpleForm
          key={editing}
          noun="report schedule"
          methods={api.reportSchedules}
          initial={initial}
          onClose={() => navigate('/reports')}
        />
      )}
    </Section>
  );
}
