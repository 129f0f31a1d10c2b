import { Button, Group } from '@mantine/core';
import type { ReactElement } from 'react';

/** For a list that runs from new to old, whose length is not counted. */
export function Pager({
  page,
  hasMore,
  onChange,
}: {
  page: number;
  hasMore: boolean;
  onChange: (page: number) => void;
}): ReactElement | null {
  if (page === 1 && !hasMore) return null;
  return (
    <Group justify="flex-end" gap="xs">
      <Button variant="default" disabled={page === 1} onClick={() => onChange(page - 1)}>
        Newer
      </Button>
      <Button variant="default" disabled={!hasMore} onClick={() => onChange(page + 1)}>
        Older
      </Button>
    </Group>
  );
}
