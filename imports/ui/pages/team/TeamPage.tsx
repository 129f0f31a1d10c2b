import { Anchor } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import { useLocation } from 'wouter';
import type { Profile } from '../../../features/accounts/users';
import type { Field } from '../../../core/fields';
import { AddButton } from '../../components/AddButton';
import { ItemRow } from '../../components/ItemRow';
import { Page, Rows } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { useAction } from '../../data/actions';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { MethodForm } from '../../form/MethodForm';
import { ROLE_FIELD, ShownOnce, textField, type Revealed } from './forms';

const EMAIL = textField('email', 'Mail address', {
  required: false,
  help: 'For the invitation, and for resetting the password.',
});
const DISABLED: Field = {
  name: 'disabled',
  label: 'Disabled',
  help: 'Ends their sign-ins, and suspends their API tokens.',
  widget: 'switch',
  required: false,
  default: false,
};

type PasswordLink = Awaited<ReturnType<typeof api.users.invite>>;

function UserRow({ user, onLink }: { user: Profile; onLink: (link: PasswordLink) => void }): ReactElement {
  const { _id, username, role, email, disabled, signsInWith, twoFactor } = user;
  const newLink = useAction({
    refused: 'No link was made',
    run: () => api.users.newLink({ _id }),
    onSuccess: onLink,
  });
  const isInvited = signsInWith === 'invitation';
  return (
    <ItemRow
      name={username}
      state={
        <StateLabel
          state={disabled ? 'paused' : isInvited ? 'unknown' : 'up'}
          word={disabled ? 'Disabled' : isInvited ? 'Invited' : 'Active'}
        />
      }
      manage={{
        editPath: `/team/${_id}`,
        consequence: 'Their sign-ins and API tokens end. The audit log keeps their name.',
        remove: () => api.users.remove({ _id }),
      }}
    >
      {[role, email, signsInWith === 'provider' && 'single sign-on', twoFactor && 'two-factor']
        .filter(Boolean)
        .join(' · ')}
      {signsInWith !== 'provider' && !disabled && (
        <>
          {' · '}
          <Anchor component="button" inherit underline="always" onClick={() => newLink.mutate()}>
            {isInvited ? 'Invite again' : 'Make a reset link'}
          </Anchor>
        </>
      )}
    </ItemRow>
  );
}

export function TeamPage({ editing }: { editing?: string }): ReactElement {
  const [, navigate] = useLocation();
  const [revealed, setRevealed] = useState<Revealed>();
  const { data, error } = useLive('users.list', {});
  const edited = data?.find(({ _id }) => _id === editing);

  function close(result?: PasswordLink): void {
    const advice = result?.notMailed
      ? `It was not mailed (${result.notMailed}), so pass it on yourself.`
      : 'It has been mailed, too.';
    if (result)
      setRevealed({ title: 'A one-time link for choosing a password', advice, secret: result.link });
    navigate('/team');
  }

  return (
    <Page
      title="Team"
      actions={
        <AddButton needs="admin" href="/team/new">
          Invite someone
        </AddButton>
      }
    >
      {revealed && <ShownOnce revealed={revealed} onClose={() => setRevealed(undefined)} />}
      <Rows
        items={data?.toSorted((first, second) => first.username.localeCompare(second.username))}
        error={error}
        empty="There are no users."
      >
        {(user) => <UserRow user={user} onLink={close} />}
      </Rows>
      {editing === 'new' && data && (
        <MethodForm
          title="Invite someone"
          fields={[textField('username', 'User name'), EMAIL, ROLE_FIELD]}
          run={api.users.invite}
          onClose={close}
        />
      )}
      {edited && (
        <MethodForm
          key={edited._id}
          title={`Edit ${edited.username}`}
          fields={[EMAIL, ROLE_FIELD, DISABLED]}
          initial={{ ...edited }}
          run={(input: object) => api.users.update({ _id: edited._id, email: null, ...input })}
          onClose={() => close()}
        />
      )}
    </Page>
  );
}
