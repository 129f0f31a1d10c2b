import { Anchor } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { useEffect, type ReactElement } from 'react';
import { Link } from 'wouter';
import { plural } from '../../../core/duration';
import { AddButton } from '../../components/AddButton';
import { ItemRow } from '../../components/ItemRow';
import { Page, Pending, Rows } from '../../components/layout';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { useCan } from '../../data/session';
import { Editor } from './Editor';

const ACCESS_WORDS = { public: 'Public', password: 'Needs a password', users: 'For signed-in users' };

function PageList(): ReactElement {
  const isAdmin = useCan('admin');
  const { data, error } = useLive('statusPages.list', {});
  return (
    <Page
      title="Status pages"
      actions={
        <AddButton needs="admin" href="/status-pages/new">
          Add status page
        </AddButton>
      }
    >
      <Rows
        items={data?.toSorted((first, second) => first.title.localeCompare(second.title))}
        error={error}
        empty="There is no status page yet. One shows the monitors that you choose, and nothing else about them."
      >
        {({ _id, title, url, access, monitors }) => (
          <ItemRow
            name={title}
            manage={
              isAdmin && {
                editPath: `/status-pages/${_id}`,
                consequence: 'Its address and badges stop working, and its subscribers are removed.',
                remove: () => api.statusPages.remove({ _id }),
              }
            }
          >
            {access === 'users' ? (
              <Anchor inherit underline="always" component={Link} href={`/status-pages/${_id}/open`}>
                {url}
              </Anchor>
            ) : (
              <Anchor inherit underline="always" href={url}>
                {url}
              </Anchor>
            )}
            {` · ${ACCESS_WORDS[access]} · ${plural(monitors.length, 'monitor')}`}
          </ItemRow>
        )}
      </Rows>
    </Page>
  );
}

/** A page for signed-in users sends its visitors here, and they go back with a ticket. */
function Entrance({ _id }: { _id: string }): ReactElement {
  const { data, error } = useQuery({
    queryKey: ['statusPages.enter', _id],
    queryFn: () => api.statusPages.enter({ _id }),
    gcTime: 0,
  });
  useEffect(() => {
    if (data) location.replace(data.url);
  }, [data]);
  return <Pending error={error} />;
}

export function StatusPagesRoute({ id, action }: { id?: string; action?: string }): ReactElement {
  const isAdmin = useCan('admin');
  if (id && action === 'open') return <Entrance _id={id} />;
  return id && isAdmin ? <Editor key={id} _id={id === 'new' ? undefined : id} /> : <PageList />;
}
