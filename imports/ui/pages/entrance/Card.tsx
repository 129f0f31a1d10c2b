import { Alert, Anchor, Button, Center, Stack, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { UseMutationResult } from '@tanstack/react-query';
import type { FormEvent, ReactElement, ReactNode } from 'react';
import { Link } from 'wouter';
import { Logo } from '../../components/Logo';
import { fieldErrorsOf, reasonOf } from '../../data/api';

export type Typed = Record<string, string | undefined>;

interface Props {
  title: string;
  submitLabel: string;
  action: UseMutationResult<unknown, Error, Typed>;
  children: ReactNode;
  footer: ReactNode;
}

export function FooterLink({ href, children }: { href: string; children: string }): ReactElement {
  return (
    <Anchor component={Link} href={href} size="sm" underline="always">
      {children}
    </Anchor>
  );
}

/** The form of a page that comes before signing in. An error that belongs to no field shows above the button. */
export function Card({ title, submitLabel, action, children, footer }: Props): ReactElement {
  useDocumentTitle(`${title} · Perseid`);
  function submit(event: FormEvent): void {
    event.preventDefault();
    action.mutate(Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Typed);
  }
  const hasOwnError = action.error && Object.keys(fieldErrorsOf(action.error)).length === 0;
  return (
    <Center component="main" mih="90dvh" p="md">
      <Stack component="form" className="panel" p="xl" w={380} onSubmit={submit}>
        <Logo />
        <Title order={1} size="h4">
          {title}
        </Title>
        {children}
        {hasOwnError && <Alert color="red">{reasonOf(action.error)}</Alert>}
        <Button type="submit" loading={action.isPending}>
          {submitLabel}
        </Button>
        {footer}
      </Stack>
    </Center>
  );
}
