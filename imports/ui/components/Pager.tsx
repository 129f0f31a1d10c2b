import { Button, Group } from '@mantine/core';
import type { ReactElement } from 'react';
import { pageOf, useQueryState } from '../data/location';

/** The part of a list that the URL asks for. */
export function usePage(limit: number): { skip: number; limit: number } {
  return { skip: (pageOf(useQueryState()[0]) - 1) * limit, limit };
}

/** For a list that runs from new to old, whose length is not counted. */
export function Pager({ hasMore }: { hasMore: boolean }): ReactElement | null {
  const [parameters, set] = useQueryState();
  const page = pageOf(parameters);
  if (page === 1 && !hasMore) return null;
  return (
    <Group justify="flex-end" gap="xs">
      <Button variant="default" disabled={page === 1} onClick={() => set('page', String(page - 1))}>
        Newer
      </Button>
      <Button variant="default" disabled={!hasMore} onClick={() => set('page', String(page + 1))}>
        Older
      </Button>
    </Group>
  );
}
