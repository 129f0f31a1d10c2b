import { Box, Group, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { Change } from '../../../core/changes';
import { Page, Rows } from '../../components/layout';
import { Pager } from '../../components/Pager';
import { Time } from '../../components/time';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { pageOf, useQueryState } from '../../data/location';
import { describeAction, describeChange, monitorIdsIn } from './audit-wording';

const PAGE_SIZE = 50;

/** The names of what `changes` refer to by id. Nothing until all have arrived, so that no id is ever shown. */
function useNames(changes: Change[]): Map<string, string> | undefined {
  const ids = monitorIdsIn(changes);
  const monitors = useQuery({
    queryKey: ['monitors.names', '', ids],
    queryFn: async () => (ids.length > 0 ? api.monitors.names({ ids }) : []),
  });
  const lists = [useLive('channels.list', {}), useLive('policies.list', {}), monitors];
  if (lists.some(({ data, error }) => !data && !error)) return undefined;
  return new Map(lists.flatMap(({ data = [] }) => data.map(({ _id, name }) => [_id, name] as const)));
}

export function AuditPage(): ReactElement {
  const [parameters, set] = useQueryState();
  const [by] = useDebouncedValue(parameters.get('search')?.trim() ?? '', 200);
  const page = pageOf(parameters);
  const { data, error } = useLive('audit.list', { by, skip: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE });
  const names = useNames(data?.flatMap(({ changes }) => changes) ?? []);
  return (
    <Page title="Audit log">
      <TextInput
        type="search"
        aria-label="Only this user"
        placeholder="Only this user"
        maw={300}
        maxLength={100}
        value={parameters.get('search') ?? ''}
        onChange={(event) => set('search', event.currentTarget.value)}
      />
      <Rows
        items={names && data?.toSorted((first, second) => Number(second.at) - Number(first.at))}
        error={error}
        empty="There are no entries here."
      >
        {({ at, by: who, via, address, action, subject, changes }) => (
          <Group gap="0 16px" align="flex-start">
            <Text size="sm" c="dimmed" w={190}>
              <Time at={at} />
            </Text>
            <Box flex="1 1 280px" miw={0} className="wrap">
              <Text size="sm">
                <bdi style={{ fontWeight: 600 }}>{who}</bdi>
                {via && ` (token ${via})`} {describeAction(action)}{' '}
                {subject?.name && action !== 'users.login' && (
                  <bdi style={{ fontWeight: 600 }}>{subject.name}</bdi>
                )}
              </Text>
              <Text size="xs" c="dimmed">
                {[
                  ...changes.map((change) => describeChange(change, names ?? new Map())),
                  address && `from ${address}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </Text>
            </Box>
          </Group>
        )}
      </Rows>
      <Pager
        page={page}
        hasMore={data?.length === PAGE_SIZE}
        onChange={(next) => set('page', String(next))}
      />
    </Page>
  );
}
