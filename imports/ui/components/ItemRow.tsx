import { Box, Button, Group, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'wouter';
import { useAction } from '../data/actions';
import { DeleteButton } from './DeleteButton';

interface Props {
  name: string;
  state?: ReactNode;
  children: ReactNode;
  /** Without it, the row has no buttons. */
  manage?: { editPath: string; consequence: string; remove: () => Promise<unknown> } | false;
}

/** A row of something that can be edited and deleted: a channel, a policy, a window. */
export function ItemRow({ name, state, children, manage }: Props): ReactElement {
  const remove = useAction({
    refused: `${name} was not deleted`,
    run: async () => manage && manage.remove(),
  });
  return (
    <Group gap="4px 16px" opacity={remove.isPending ? 0.4 : 1}>
      {state && (
        <Box w={128} lh={1}>
          {state}
        </Box>
      )}
      <Box flex="1 1 260px" miw={0} className="wrap">
        <Text size="sm" fw={600}>
          <bdi>{name}</bdi>
        </Text>
        <Text component="div" size="xs" c="dimmed">
          {children}
        </Text>
      </Box>
      {manage && (
        <Group gap="xs">
          <Button variant="default" size="xs" component={Link} href={manage.editPath}>
            Edit
          </Button>
          <DeleteButton
            size="xs"
            name={name}
            consequence={manage.consequence}
            onConfirm={() => remove.mutate()}
          />
        </Group>
      )}
    </Group>
  );
}
