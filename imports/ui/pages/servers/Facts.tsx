import { Box, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';

/** Figures under their labels. One that is undefined is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactElement {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value !== undefined)
        .map(([label, value]) => (
          <Box key={label} miw={0}>
            <Text component="dt" size="xs" c="dimmed">
              {label}
            </Text>
            <Text component="dd" size="sm" className="wrap">
              {value}
            </Text>
          </Box>
        ))}
    </dl>
  );
}
