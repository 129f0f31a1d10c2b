import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import type { Profile } from '../../../features/accounts/users';
import { ActionButton } from '../../components/ActionButton';
import { Page, Rows } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { joinFacts } from '../../components/words';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { useForms } from '../../form/forms';
import { MethodForm } from '../../form/MethodForm';
import { fieldOf } from '../../form/values';
import { Editor } from '../../things/Editor';
import { AddLink, ThingRow } from '../../things/ThingRow';
import { useShownOnce } from './forms';

type PasswordLink = Awaited<ReturnType<typeof api.users.invite>>;

function UserRow({ user, onLink }: { user: Profile; onLink: (link: PasswordLink) => void }): ReactElement {
  const { _id, username, role, email, disabled, signsInWith, twoFactor } = user;
  const isInvited = signsInWith === 'invitation';
  return (
    <ThingRow
      kind="users"
      _id={_id}
      name={username}
      state={
        <StateLabel
          state={disabled ? 'paused' : isInvited ? 'unknown' : 'up'}
          word={disabled ? 'Disabled' : isInvited ? 'Invited' : 'Active'}
        />
      }
    >
      {joinFacts(role, email, signsInWith === 'provider' && 'single sign-on', twoFactor && 'two-factor')}
      {signsInWith !== 'provider' && !disabled && (
        <>
          {' · '}
          <ActionButton
            variant="link"
            refused="No link was made"
            run={() => api.users.newLink({ _id })}
            onSuccess={onLink}
          >
            {isInvited ? 'Invite again' : 'Make a reset link'}
          </ActionButton>
        </>
      )}
    </ThingRow>
  );
}

export function TeamPage({ editing }: { editing?: string }): ReactElement {
  const [, navigate] = useLocation();
  const [shownOnce, reveal] = useShownOnce();
  const { data, error } = useLive('users.list', {});
  const [form] = useForms('users').data ?? [];

  function close(result?: PasswordLink): void {
    const advice = result?.notMailed
      ? `It was not mailed (${result.notMailed}), so pass it on yourself.`
      : 'It has been mailed, too.';
    if (result) reveal({ title: 'A one-time link for choosing a password', advice, secret: result.link });
    navigate('/team');
  }

  return (
    <Page title="Team" actions={<AddLink kind="users">Invite someone</AddLink>}>
      {shownOnce}
      <Rows
        items={data?.toSorted((first, second) => first.username.localeCompare(second.username))}
        error={error}
        empty="There are no users."
      >
        {(user) => <UserRow user={user} onLink={close} />}
      </Rows>
      {editing === 'new' && data && form && (
        <MethodForm
          title="Invite someone"
          fields={[
            fieldOf('username', 'User name'),
            ...form.fields.filter(({ name }) => name !== 'disabled'),
          ]}
          run={api.users.invite}
          onClose={close}
        />
      )}
      {editing !== 'new' && <Editor kind="users" editing={editing} />}
    </Page>
  );
}
