// All that a visitor who is not signed in can see.
import { Alert, Button, Text, TextInput } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useMutation, useQuery } from '@tanstack/react-query';
import { Meteor } from 'meteor/meteor';
import { useState, type ReactElement } from 'react';
import { Route, Switch, useLocation, useRoute } from 'wouter';
import { SecretInput } from '../../components/SecretInput';
import { api, fieldErrorsOf, reasonOf } from '../../data/api';
import { Card, FooterLink, type Typed } from './Card';
import { finishProviderSignIn, localPath, signIn } from './sign-in';

const REQUIRED = { required: true, withAsterisk: false };
const TO_SIGN_IN = <FooterLink href="/">Sign in</FooterLink>;

function UserName({ label = 'User name', error }: { label?: string; error?: string }): ReactElement {
  return (
    <TextInput
      name="username"
      label={label}
      autoComplete="username"
      autoCapitalize="none"
      autoFocus
      {...REQUIRED}
      error={error}
    />
  );
}

function NewPassword({ error }: { error?: string }): ReactElement {
  return (
    <SecretInput
      name="password"
      label="Password"
      description="At least 8 characters."
      autoComplete="new-password"
      {...REQUIRED}
      error={error}
    />
  );
}

function SignIn(): ReactElement {
  const [isBackFromProvider] = useRoute('/signed-in');
  const [wantsCode, setWantsCode] = useState(false);
  const { data: options } = useQuery({
    queryKey: ['account.options'],
    queryFn: () => api.account.options({}),
  });
  const outcome = useQuery({
    queryKey: ['provider'],
    queryFn: finishProviderSignIn,
    enabled: isBackFromProvider,
    gcTime: 0,
  });
  const action = useMutation({
    mutationFn: signIn,
    onError: (error) => fieldErrorsOf(error).code && setWantsCode(true),
  });
  const errors = fieldErrorsOf(action.error);
  const footer = (
    <>
      {options?.provider && (
        <Button component="a" href={localPath('auth/oidc')} variant="default" loading={outcome.isFetching}>
          Continue with {options.provider}
        </Button>
      )}
      {outcome.error && <Alert color="red">{reasonOf(outcome.error)}</Alert>}
      {options?.resetByMail && <FooterLink href="/forgot">I cannot sign in</FooterLink>}
      <Text size="xs" c="dimmed">
        On a new install, open the set-up link that the server printed when it started.
      </Text>
    </>
  );
  return (
    <Card title="Sign in" submitLabel="Sign in" action={action} footer={footer}>
      <UserName error={errors.username} />
      <SecretInput
        name="password"
        label="Password"
        autoComplete="current-password"
        {...REQUIRED}
        error={errors.password}
      />
      {wantsCode && (
        <TextInput
          name="code"
          label="Code"
          description="From your authenticator, or a recovery code."
          autoComplete="one-time-code"
          autoFocus
          {...REQUIRED}
          error={action.variables?.code && errors.code}
        />
      )}
    </Card>
  );
}

function Setup(): ReactElement {
  const action = useMutation({
    async mutationFn({ username = '', password = '' }: Typed) {
      await api.setup.createAdmin({ token: location.hash.slice(1), username, password });
      await signIn({ username, password });
    },
  });
  const errors = fieldErrorsOf(action.error);
  return (
    <Card title="Create the first admin" submitLabel="Create and sign in" action={action} footer={TO_SIGN_IN}>
      <UserName error={errors.username} />
      <NewPassword error={errors.password} />
    </Card>
  );
}

function Forgot(): ReactElement {
  const action = useMutation({
    mutationFn: ({ username = '' }: Typed) => api.account.requestReset({ username }),
  });
  return (
    <Card title="Reset your password" submitLabel="Mail me a link" action={action} footer={TO_SIGN_IN}>
      <UserName label="User name or mail address" error={fieldErrorsOf(action.error).username} />
      {action.isSuccess && (
        <Alert role="status">If that account has a mail address, a link is on its way.</Alert>
      )}
    </Card>
  );
}

/** The page of an invitation's or a reset's link. With a second factor, the user goes on to the sign-in form. */
function ChoosePassword(): ReactElement {
  const [, navigate] = useLocation();
  const action = useMutation({
    async mutationFn({ password = '' }: Typed) {
      const { username, twoFactor } = await api.account.redeemLink({
        token: location.hash.slice(1),
        password,
      });
      if (!twoFactor) await signIn({ username, password });
      else if (Meteor.userId()) Meteor.logout();
      notifications.show({ message: `The password of ${username} is set.` });
      navigate('/', { replace: true });
    },
  });
  return (
    <Card title="Choose your password" submitLabel="Set password" action={action} footer={TO_SIGN_IN}>
      <NewPassword error={fieldErrorsOf(action.error).password} />
    </Card>
  );
}

export function Entrance(): ReactElement {
  return (
    <Switch>
      <Route path="/setup" component={Setup} />
      <Route path="/forgot" component={Forgot} />
      <Route path="/password" component={ChoosePassword} />
      <Route component={SignIn} />
    </Switch>
  );
}
