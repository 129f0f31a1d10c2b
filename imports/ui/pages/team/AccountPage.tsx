import { Box, Button, Group, Text } from '@mantine/core';
import { useContext, useState, type ReactElement, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { AddButton } from '../../components/AddButton';
import { Page, Rows, Section } from '../../components/layout';
import { Time } from '../../components/time';
import { useAction } from '../../data/actions';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { UserContext } from '../../data/session';
import { MethodForm } from '../../form/MethodForm';
import { localPath } from '../entrance/sign-in';
import { ROLE_FIELD, ShownOnce, textField, type Revealed } from './forms';
import { PasswordForm, TwoFactorOffForm, TwoFactorOnForm } from './SecurityForms';

const MAX_SHOWN_SIGN_INS = 50;
const TOKEN_FIELDS = [
  textField('name', 'Name'),
  ROLE_FIELD,
  textField('expiresIn', 'Expires after', { widget: 'duration', required: false, placeholder: '90d' }),
];

function Line({
  heading,
  action,
  children,
}: {
  heading: string;
  action: ReactNode;
  children: ReactNode;
}): ReactElement {
  return (
    <Group gap="4px 16px" wrap="nowrap">
      <Box flex={1} miw={0} className="wrap">
        <Text size="sm" fw={600}>
          <bdi>{heading}</bdi>
        </Text>
        <Text size="xs" c="dimmed">
          {children}
        </Text>
      </Box>
      {action}
    </Group>
  );
}

function SmallButton({ onClick, children }: { onClick: () => void; children: string }): ReactElement {
  return (
    <Button variant="default" size="xs" flex="none" onClick={onClick}>
      {children}
    </Button>
  );
}

function SignIns(): ReactElement {
  const { data, error } = useLive('account.signIns', {});
  const signOut = useAction({
    refused: 'The sign-in was not ended',
    run: (signInId: string | undefined) => api.account.signOut({ signInId }),
  });
  const newest = data?.toSorted(
    (first, second) => Number(second.current) - Number(first.current) || Number(second.at) - Number(first.at),
  );
  return (
    <Section
      title="Your sign-ins"
      actions={
        data &&
        data.length > 1 && (
          <SmallButton onClick={() => signOut.mutate(undefined)}>Sign out everywhere else</SmallButton>
        )
      }
    >
      <Rows items={newest?.slice(0, MAX_SHOWN_SIGN_INS)} error={error} empty="There are none.">
        {({ _id, at, address, agent, current }) => (
          <Line
            heading={current ? 'This browser' : (address ?? 'A DDP client')}
            action={!current && <SmallButton onClick={() => signOut.mutate(_id)}>Sign out</SmallButton>}
          >
            Since <Time at={at} />
            {agent && ` · ${agent}`}
          </Line>
        )}
      </Rows>
    </Section>
  );
}

function Tokens(): ReactElement {
  const { data, error } = useLive('tokens.list', {});
  const revoke = useAction({
    refused: 'The token was not revoked',
    run: (_id: string) => api.tokens.remove({ _id }),
  });
  return (
    <Section
      title="API tokens"
      actions={
        <Group gap="xs">
          <Button variant="default" size="xs" component="a" href={localPath('api/reference')}>
            API reference
          </Button>
          <AddButton needs="viewer" variant="default" size="xs" href="/account/token">
            Add token
          </AddButton>
        </Group>
      }
    >
      <Rows
        items={data?.toSorted((first, second) => Number(second.createdAt) - Number(first.createdAt))}
        error={error}
        empty="A token lets a script use the REST API. There are none yet."
      >
        {({ _id, name, owner, role, expires, lastUsedAt }) => (
          <Line heading={name} action={<SmallButton onClick={() => revoke.mutate(_id)}>Revoke</SmallButton>}>
            {role} · of {owner} · {expires < new Date() ? 'expired' : 'expires'} <Time at={expires} /> ·{' '}
            {lastUsedAt ? (
              <>
                last used <Time at={lastUsedAt} />
              </>
            ) : (
              'never used'
            )}
          </Line>
        )}
      </Rows>
    </Section>
  );
}

export function AccountPage({ form }: { form?: string }): ReactElement {
  const [, navigate] = useLocation();
  const [revealed, setRevealed] = useState<Revealed>();
  const { username, role, signsInWith, twoFactor } = useContext(UserContext) ?? {};
  const hasPassword = signsInWith === 'password';

  function close(next?: Revealed): void {
    if (next) setRevealed(next);
    navigate('/account');
  }

  const actions = hasPassword && (
    <>
      <Button variant="default" component={Link} href="/account/password">
        Change password
      </Button>
      <Button variant="default" component={Link} href={`/account/two-factor-${twoFactor ? 'off' : 'on'}`}>
        Turn {twoFactor ? 'off' : 'on'} two-factor sign-in
      </Button>
    </>
  );
  const tokenAdvice = 'Send it as "Authorization: Bearer …". It is not shown again.';
  return (
    <Page title="Your account" actions={actions}>
      <Text size="sm" className="wrap">
        You are <bdi>{username}</bdi>, with the role {role}.{' '}
        {hasPassword
          ? `Two-factor sign-in is ${twoFactor ? 'on' : 'off'}.`
          : 'You sign in through your identity provider.'}
      </Text>
      {revealed && <ShownOnce revealed={revealed} onClose={() => setRevealed(undefined)} />}
      <SignIns />
      <Tokens />
      {form === 'password' && <PasswordForm onClose={close} />}
      {form === 'two-factor-on' && <TwoFactorOnForm onClose={close} />}
      {form === 'two-factor-off' && <TwoFactorOffForm onClose={close} />}
      {form === 'token' && (
        <MethodForm
          title="Add API token"
          fields={TOKEN_FIELDS}
          run={api.tokens.create}
          onClose={(result) =>
            close(result && { title: 'Your new API token', advice: tokenAdvice, secret: result.token })
          }
        />
      )}
    </Page>
  );
}
