import { Box, Group, Stack, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';

interface Props {
  name: string;
  state: ReactNode;
  /** One that is undefined is left out. */
  facts: Record<string, ReactNode>;
  note?: string;
}

/** A server, an agent or the backups, with its figures under their labels. */
export function Facts({ name, state, facts, note }: Props): ReactElement {
  const given = Object.entries(facts).filter(([, value]) => value !== undefined);
  return (
    <Stack gap={6} flex="1 1 420px" miw={0} fz="sm" className="wrap">
      <Group gap="2px 12px">
        {state}
        <bdi style={{ fontWeight: 600 }}>{name}</bdi>
        <Box c="dimmed">{note}</Box>
      </Group>
      <dl className="facts">
        {given.map(([label, value]) => (
          <Box key={label} miw={0}>
            <Text component="dt" size="xs" c="dimmed">
              {label}
            </Text>
            <Box component="dd" m={0}>
              {value}
            </Box>
          </Box>
        ))}
      </dl>
    </Stack>
  );
}
