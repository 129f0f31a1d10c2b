import { Alert, Anchor, Button, Center, Stack, Text, TextInput, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { Meteor } from 'meteor/meteor';
import type { FormEvent, ReactElement } from 'react';
import { Link, useRoute } from 'wouter';
import { Logo } from '../components/Logo';
import { SecretInput } from '../components/SecretInput';
import { api, fieldErrorsOf, reasonOf } from '../data/api';

function signIn(username: string, password: string): Promise<void> {
  return new Promise((resolve, reject) => {
    Meteor.loginWithPassword({ username }, password, (error) => {
      if (!error) resolve();
      else
        reject(
          typeof (error as Meteor.Error).error === 'number'
            ? new Error('Wrong user name or password')
            : error,
        );
    });
  });
}

/** With a set-up link, the same form creates the first admin before it signs in. */
export function SignIn(): ReactElement {
  const [isSetup] = useRoute('/setup');
  const title = isSetup ? 'Create the first admin' : 'Sign in';
  useDocumentTitle(`${title} · Perseid`);
  const attempt = useMutation({
    async mutationFn(form: FormData) {
      const [username, password] = [String(form.get('username')).trim(), String(form.get('password'))];
      if (isSetup) await api.setup.createAdmin({ token: location.hash.slice(1), username, password });
      await signIn(username, password);
    },
  });
  const errors = fieldErrorsOf(attempt.error);

  function submit(event: FormEvent): void {
    event.preventDefault();
    attempt.mutate(new FormData(event.target as HTMLFormElement));
  }

  return (
    <Center component="main" mih="90dvh" p="md">
      <Stack component="form" className="panel" p="xl" w={380} onSubmit={submit}>
        <Logo />
        <Title order={1} size="h4">
          {title}
        </Title>
        <TextInput
          name="username"
          label="User name"
          autoComplete="username"
          autoCapitalize="none"
          autoFocus
          required
          withAsterisk={false}
          error={errors.username}
        />
        <SecretInput
          name="password"
          label="Password"
          description={isSetup && 'At least 8 characters.'}
          autoComplete={isSetup ? 'new-password' : 'current-password'}
          required
          withAsterisk={false}
          error={errors.password}
        />
        {attempt.error && !errors.username && !errors.password && (
          <Alert color="red">{reasonOf(attempt.error)}</Alert>
        )}
        <Button type="submit" loading={attempt.isPending}>
          {isSetup ? 'Create and sign in' : 'Sign in'}
        </Button>
        {isSetup ? (
          <Text size="xs" c="dimmed">
            Is there an admin already?{' '}
            <Anchor component={Link} href="/" inherit underline="always" onClick={() => attempt.reset()}>
              Sign in
            </Anchor>
          </Text>
        ) : (
          <Text size="xs" c="dimmed">
            On a new install, open the set-up link that the server printed when it started.
          </Text>
        )}
      </Stack>
    </Center>
  );
}
