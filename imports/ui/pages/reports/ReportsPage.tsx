import { Anchor, Box, Group, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import type { ReportRow } from '../../../features/reports/rows';
import { plural } from '../../../core/duration';
import { formatUptime } from '../../../core/uptime';
import { AddButton } from '../../components/AddButton';
import { Page, Pending, Rows } from '../../components/layout';
import { Pager } from '../../components/Pager';
import { Time } from '../../components/time';
import { useAction } from '../../data/actions';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { pageOf, useQueryState } from '../../data/location';
import { useCan } from '../../data/session';
import { FormDrawer, soleForm, type Draft } from '../../form/FormDrawer';
import { toInput } from '../../form/values';
import { periodOf, ReportProgress, ReportState } from './ReportState';
import { inLocalZone, Schedules } from './Schedules';

const PAGE_SIZE = 20;

function ReportForm(): ReactElement | null {
  const [, navigate] = useLocation();
  const { data, error } = useQuery({
    queryKey: ['fields', 'report'],
    queryFn: () => api.reports.fields({}),
    staleTime: Infinity,
  });
  const save = useAction({
    refused: 'The report was not started',
    run: ({ fields, values }: Draft) => api.reports.create(toInput(fields, values)),
    onSuccess: ({ _id }) => navigate(`/reports/${_id}`),
  });
  if (!data) return error && <Pending error={error} />;
  return (
    <FormDrawer
      title="Make a report"
      forms={soleForm(data)}
      initial={inLocalZone()}
      save={save}
      onClose={() => navigate('/reports')}
    />
  );
}

function Row({ report }: { report: ReportRow }): ReactElement {
  const { _id, title, totals, error, mail, createdAt, by } = report;
  const facts = [
    periodOf(report),
    totals && plural(totals.monitors, 'monitor'),
    totals && (totals.uptime === null ? 'no data' : `${formatUptime(totals.uptime)} up`),
    totals && plural(totals.incidents, 'incident'),
  ];
  const problem = error ?? (mail?.state !== 'sent' && mail?.answer);
  return (
    <Group gap="4px 16px">
      <Box w={128} lh={1}>
        <ReportState report={report} />
      </Box>
      <Box flex="1 1 260px" miw={0} className="wrap">
        <Anchor
          component={Link}
          href={`/reports/${_id}`}
          c="inherit"
          size="sm"
          fw={600}
          display="block"
          w="fit-content"
        >
          <bdi>{title}</bdi>
        </Anchor>
        <Text size="xs" c="dimmed">
          {facts.filter(Boolean).join(' · ')}
        </Text>
        {problem && (
          <Text size="xs" c="var(--state-down)">
            {problem}
          </Text>
        )}
        <ReportProgress report={report} />
      </Box>
      <Text size="xs" c="dimmed" className="wrap">
        <Time at={createdAt} />, by {by ?? 'schedule'}
      </Text>
    </Group>
  );
}

export function ReportsPage({ adding, schedule }: { adding: boolean; schedule?: string }): ReactElement {
  const [parameters, set] = useQueryState();
  const isOperator = useCan('operator');
  const page = pageOf(parameters);
  const { data, error } = useLive('reports.list', { skip: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE });
  const isFull = data?.length === PAGE_SIZE;
  return (
    <Page
      title="Reports"
      actions={
        <AddButton needs="operator" href="/reports/new">
          Make a report
        </AddButton>
      }
    >
      <Rows
        items={data?.toSorted((first, second) => Number(second.createdAt) - Number(first.createdAt))}
        error={error}
        empty="There are no reports here. A report gives uptime, incidents and response times as PDF and CSV."
      >
        {(report) => <Row report={report} />}
      </Rows>
      <Pager page={page} hasMore={isFull} onChange={(next) => set('page', String(next))} />
      <Schedules editing={schedule} />
      {adding && isOperator && <ReportForm />}
    </Page>
  );
}
