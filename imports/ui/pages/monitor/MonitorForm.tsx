import { Stack, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import { PHASE_WORDS, PHASES, type Check } from '../../../core/check';
import { formatDuration } from '../../../core/duration';
import { HOME } from '../../../core/locations';
import { newStatus } from '../../../core/status';
import type { MonitorInput } from '../../../probes/monitors';
import { Pending } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { UNSAVED_ID, useFormAction, type Preview } from '../../data/actions';
import { api } from '../../data/api';
import { useLive } from '../../data/live';
import { monitorPath } from '../../data/location';
import { FormDrawer, type Draft } from '../../form/FormDrawer';
import { toChanges, toInput } from '../../form/values';
import { AlertReplay } from './AlertReplay';
import { useMonitorForms, useStoredMonitor } from './forms';

function TestResult({ check: { state, reason, duration, phases } }: { check: Check }): ReactElement {
  const spent = PHASES.filter((phase) => phases[phase]).map(
    (phase) => `${PHASE_WORDS[phase]} ${formatDuration(phases[phase] ?? 0)}`,
  );
  return (
    <Stack className="panel wrap" gap={2} p="sm">
      <StateLabel state={state} />
      <Text size="sm">{reason}</Text>
      <Text size="xs" c="dimmed">
        {[`Took ${formatDuration(duration)}`, ...spent].join(' · ')}
      </Text>
    </Stack>
  );
}

function TestNote({ draft: { fields, values } }: { draft: Draft }): ReactElement | null {
  const { locations = [] } = toInput(fields, values) as { locations?: string[] };
  if (locations.every((location) => location === HOME)) return null;
  return (
    <Text size="xs" c="dimmed">
      “Test now” checks from this server only. The agents check once the monitor is saved.
    </Text>
  );
}

function previewOf({ values }: Draft, _id: string | undefined): Preview {
  const named = values.name ? { name: String(values.name) } : {};
  if (_id !== undefined) return { _id, row: { ...named, tags: (values.tags as string[] | undefined) ?? [] } };
  return {
    _id: UNSAVED_ID,
    row: {
      _id: UNSAVED_ID,
      name: 'New monitor',
      ...named,
      ...newStatus(new Date()),
      reason: 'Saving…',
      strip: '',
    },
  };
}

interface Props {
  /** The monitor to edit or, with `cloning`, to start from. */
  monitorId?: string;
  cloning?: boolean;
  onClose: () => void;
}

export function MonitorForm({ monitorId, cloning = false, onClose }: Props): ReactElement | null {
  const [, navigate] = useLocation();
  const forms = useMonitorForms();
  const stored = useStoredMonitor(monitorId, 'form');
  const channels = useLive('channels.list', {}).data;
  const editedId = cloning ? undefined : monitorId;

  // The server validates: the form is made from the same schema, but holds whatever was typed.
  const inputOf = ({ type, fields, values }: Draft): MonitorInput =>
    ({
      ...toInput(fields, values),
      type,
      ...(monitorId !== undefined && { secretsFrom: monitorId }),
    }) as MonitorInput;
  const save = useFormAction({
    refused: 'The monitor was not saved',
    run: (draft: Draft) =>
      editedId === undefined
        ? api.monitors.create(inputOf(draft))
        : api.monitors.update({
            ...toChanges(draft.fields, draft.values),
            type: draft.type as 'http',
            _id: editedId,
            revision: stored.data?.revision,
          }),
    preview: (draft) => previewOf(draft, editedId),
    onSuccess: ({ _id }) => navigate(monitorPath(_id)),
  });
  const test = useFormAction({
    refused: 'The monitor could not be tested',
    run: (draft: Draft) => api.monitors.test(inputOf(draft)),
  });

  const error = forms.error ?? stored.error;
  if (error) return <Pending error={error} />;
  if (!forms.data || !channels || (monitorId !== undefined && !stored.data)) return null;
  const config = stored.data?.config;
  const defaults = channels.filter(({ isDefault }) => isDefault).map(({ _id }) => _id);
  return (
    <FormDrawer
      title={editedId !== undefined ? 'Edit monitor' : cloning ? 'Clone monitor' : 'Add monitor'}
      forms={forms.data}
      initial={{
        // Left unset, it will follow the defaults once there are some.
        ...(defaults.length > 0 && { channels: defaults }),
        ...config,
        ...(cloning && { name: `${config?.name} (copy)`, token: undefined }),
      }}
      save={save}
      aside={(draft) => (
        <>
          {editedId !== undefined && config && (
            <AlertReplay monitorId={editedId} stored={config} values={draft.values} />
          )}
          <TestNote draft={draft} />
        </>
      )}
      test={{
        label: 'Test now',
        action: test,
        show: (check) => <TestResult check={check} />,
        appliesTo: (type) => type !== 'heartbeat',
      }}
      onClose={onClose}
    />
  );
}
