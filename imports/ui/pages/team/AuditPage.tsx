import { Box, Group, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import type { ReactElement } from 'react';
import { Page, Rows } from '../../components/layout';
import { Pager, usePage } from '../../components/Pager';
import { Time } from '../../components/time';
import { joinFacts } from '../../components/words';
import { useLive } from '../../data/live';
import { useQueryState } from '../../data/location';
import { useNames } from '../../data/names';
import { describeAction, describeChange, monitorIdsIn } from './audit-wording';

const PAGE_SIZE = 50;

export function AuditPage(): ReactElement {
  const [parameters, set] = useQueryState();
  const [by] = useDebouncedValue(parameters.get('search')?.trim() ?? '', 200);
  const { data, error } = useLive('audit.list', { by, ...usePage(PAGE_SIZE) });
  const names = useNames(monitorIdsIn(data?.flatMap(({ changes }) => changes) ?? []));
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
                {joinFacts(
                  ...changes.map((change) => describeChange(change, names ?? new Map())),
                  address && `from ${address}`,
                )}
              </Text>
            </Box>
          </Group>
        )}
      </Rows>
      <Pager hasMore={data?.length === PAGE_SIZE} />
    </Page>
  );
}
