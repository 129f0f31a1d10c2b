import { Stack, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';

interface Props {
  label: string;
  note?: ReactNode;
  isBad?: boolean;
  children: ReactNode;
}

/** One large number, as high with a note as without. */
export function Figure({ label, note, isBad, children }: Props): ReactElement {
  return (
    <Stack className="panel wrap" gap={0} p="sm" role="group" aria-label={label}>
      <Text size="xs" c="dimmed">
        {label}
      </Text>
      <Text fz={20} fw={700} c={isBad ? 'var(--state-down)' : undefined}>
        {children}
      </Text>
      <Text size="xs" c="dimmed" mih={17}>
        {note}
      </Text>
    </Stack>
  );
}
