// The pieces that every page is made of.
import { Alert, Group, Skeleton, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactElement, ReactNode } from 'react';
import { reasonOf } from '../data/api';
import { isolate } from './words';

interface Titled {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, actions, children }: Titled): ReactElement {
  useDocumentTitle(`${title} · Perseid`);
  return (
    <Stack gap="md">
      <Group justify="space-between" gap="xs" mih={36}>
        <Title order={1} size="h3" className="wrap">
          {isolate(title)}
        </Title>
        {actions && (
          <Group className="page-actions" gap={8}>
            {actions}
          </Group>
        )}
      </Group>
      {children}
    </Stack>
  );
}

export function Section({ title, actions, children }: Titled): ReactElement {
  return (
    <Stack component="section" gap="xs" aria-label={title}>
      <Group justify="space-between" gap="xs" mih={30}>
        <Title order={2} size="h5">
          {title}
        </Title>
        {actions}
      </Group>
      {children}
    </Stack>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactElement {
  return (
    <Text className="panel" c="dimmed" size="sm" ta="center" p="xl">
      {children}
    </Text>
  );
}

export function NotFound({ children }: { children: string }): ReactElement {
  return (
    <Page title="Not found">
      <Empty>{children}</Empty>
    </Page>
  );
}

/** Marks where something may yet appear. Until it is gone, the rest of the page is not shown (styles.css). */
export function Awaited(): ReactElement {
  return <span className="awaited" hidden />;
}

interface PendingProps {
  error?: unknown;
  height?: number;
  /** What arrives has this very height, so the rest of the page need not wait for it. */
  isExact?: boolean;
}

/** Stands in for something that has not arrived: its error, or else a placeholder. */
export function Pending({ error, height = 160, isExact }: PendingProps): ReactElement {
  if (!error)
    return (
      <Skeleton
        className={isExact ? undefined : 'awaited'}
        height={height}
        role="status"
        aria-label="Loading"
      />
    );
  return (
    <Alert color="red" title="This could not be loaded">
      {reasonOf(error)}
    </Alert>
  );
}

interface RowsProps<Item> {
  items: Item[] | undefined;
  error?: unknown;
  empty: ReactNode;
  children: (item: Item) => ReactNode;
}

/** A list with its loading, error and empty states. */
export function Rows<Item extends { _id: string }>({
  items,
  error,
  empty,
  children,
}: RowsProps<Item>): ReactElement {
  if (!items) return <Pending error={error} />;
  if (items.length === 0) return <Empty>{empty}</Empty>;
  return (
    <ul className="panel rows">
      {items.map((item) => (
        <li key={item._id}>{children(item)}</li>
      ))}
    </ul>
  );
}
