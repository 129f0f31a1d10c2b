import { Anchor, Box, Group, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'wouter';
import { isolate } from './words';

interface Props {
  name: string;
  /** Where the name leads. */
  href?: string;
  state?: ReactNode;
  /** At the end of the row. */
  actions?: ReactNode;
  children?: ReactNode;
}

/** A row of a list: a state, a name with small print under it, and buttons. */
export function ItemRow({ name, href, state, actions, children }: Props): ReactElement {
  const title = { size: 'sm', fw: 600, children: isolate(name) };
  return (
    <Group gap="4px 16px">
      {state && (
        <Box w={128} lh={1}>
          {state}
        </Box>
      )}
      <Box flex="1 1 260px" miw={0} className="wrap">
        {href ? (
          <Anchor component={Link} href={href} c="inherit" display="table" {...title} />
        ) : (
          <Text {...title} />
        )}
        <Text component="div" size="xs" c="dimmed">
          {children}
        </Text>
      </Box>
      {actions}
    </Group>
  );
}
