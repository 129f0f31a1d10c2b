import { Alert, Button, Checkbox, Group, Stack, Text } from '@mantine/core';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { useLocation } from 'wouter';
import { countsOf, describeCounts, describeHistory, STALE_COPY_HINT } from '../../../core/imports';
import { ActionButton } from '../../components/ActionButton';
import { Empty, Page } from '../../components/layout';
import { Time } from '../../components/time';
import { useAction } from '../../data/actions';
import { api, reasonOf } from '../../data/api';
import { useCan } from '../../data/session';
import { Chooser } from './Chooser';
import { Contents } from './Contents';
import { Meter, Running } from './Running';
import { discard, upload, type Uploaded } from './upload';

function Confirmation({ _id, preview, onCancel }: Uploaded & { onCancel: () => void }): ReactElement {
  const [, navigate] = useLocation();
  const [paused, setPaused] = useState(false);
  const isStarted = useRef(false);
  useEffect(() => () => void (isStarted.current || discard(_id)), [_id]);
  function start(): Promise<unknown> {
    isStarted.current = true;
    return api.imports.run({ _id, paused });
  }
  const { format, history } = preview;
  const existing = describeCounts(countsOf(preview, true));
  return (
    <>
      <Stack className="panel" p="md" gap="xs">
        <Text fw={600}>{format}</Text>
        <Text size="sm">
          This adds {describeCounts(countsOf(preview)) || 'nothing new'}.
          {existing && ` There already: ${existing}.`}
        </Text>
        {history?.newest && (
          <Text size="sm">
            The history has {describeHistory(history)}. The newest check is from{' '}
            <b>
              <Time at={new Date(history.newest)} />
            </b>
            . {STALE_COPY_HINT}
          </Text>
        )}
        <Checkbox
          label="Add the monitors paused"
          description="Nothing is checked, and nobody is alerted, until you resume them."
          checked={paused}
          onChange={(event) => setPaused(event.currentTarget.checked)}
        />
        <Group mt="xs">
          <ActionButton
            variant="filled"
            refused="The import could not be started"
            run={start}
            onSuccess={() => navigate(`/import/${_id}`)}
          >
            Import
          </ActionButton>
          <Button variant="default" onClick={onCancel}>
            Cancel
          </Button>
        </Group>
      </Stack>
      <Contents preview={preview} />
    </>
  );
}

function NewImport(): ReactElement {
  const [sent, setSent] = useState(0);
  const stopper = useRef<AbortController>();
  useEffect(() => () => stopper.current?.abort(), []);
  const { data, error, isPending, start, reset } = useAction({
    run(files: File[]) {
      setSent(0);
      stopper.current = new AbortController();
      return upload(files, stopper.current.signal, setSent);
    },
  });
  function stop(): void {
    stopper.current?.abort();
    reset();
  }
  if (data) return <Confirmation {...data} onCancel={reset} />;
  if (isPending) return <Meter label={sent < 1 ? 'Sending…' : 'Reading…'} share={sent} onStop={stop} />;
  return (
    <>
      {error && (
        <Alert color="red" title="This cannot be imported">
          {reasonOf(error)}
        </Alert>
      )}
      <Chooser onFiles={start} />
    </>
  );
}

export function ImportPage({ id }: { id?: string }): ReactElement {
  const view = id ? <Running _id={id} /> : <NewImport />;
  return <Page title="Import">{useCan('admin') ? view : <Empty>Only an admin can import.</Empty>}</Page>;
}
