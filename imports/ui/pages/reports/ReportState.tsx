import { Group, Progress, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import type { ReportRow } from '../../../features/reports/rows';
import { formatPeriod } from '../../../core/reports/calendar';
import type { State } from '../../../core/status';
import { StateLabel } from '../../components/StateLabel';

export function periodOf({ from, to, timeZone }: ReportRow): string {
  return `${formatPeriod({ from: from.getTime(), to: to.getTime() }, timeZone)} (${timeZone})`;
}

type Fate = Pick<ReportRow, 'state' | 'mail'>;

function lookOf({ state, mail }: Fate): [State, string] {
  if (state === 'queued') return ['paused', 'Waiting'];
  if (state === 'running') return ['maintenance', 'Being made'];
  if (state === 'failed') return ['down', 'Failed'];
  if (!mail) return ['up', 'Ready'];
  if (mail.state === 'sent') return ['up', 'Mailed'];
  if (mail.state === 'failed') return ['down', 'Not mailed'];
  return mail.answer ? ['degraded', 'Mail delayed'] : ['maintenance', 'Being mailed'];
}

/** How far a report has got, its mail included. */
export function ReportState({ report, size }: { report: Fate; size?: 'xs' }): ReactElement {
  const [state, word] = lookOf(report);
  return <StateLabel state={state} word={word} size={size} />;
}

export function ReportProgress({ report: { state, progress } }: { report: ReportRow }): ReactElement | null {
  if (state !== 'running' && state !== 'queued') return null;
  const value = state === 'running' ? Math.round(progress * 100) : 0;
  return (
    <Group gap="xs" wrap="nowrap">
      <Progress flex={1} value={value} aria-label="Progress of the report" transitionDuration={500} />
      <Text size="xs" c="dimmed" w={32} ta="right" aria-hidden>
        {value}%
      </Text>
    </Group>
  );
}
