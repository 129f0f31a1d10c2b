import { Button, Drawer, Group, NativeSelect, Stack } from '@mantine/core';
import type { UseMutationResult } from '@tanstack/react-query';
import { useState, type FormEvent, type ReactElement, type ReactNode } from 'react';
import type { Form } from '../../core/catalog';
import type { Field } from '../../core/fields';
import { fieldErrorsOf } from '../data/api';
import { Fields } from './Fields';
import { initialValues, type Values } from './values';

export interface Draft {
  type: string;
  fields: Field[];
  values: Values;
}

interface Props<TestResult> {
  title: string;
  /** With more than one, the form starts with a choice of type. */
  forms: Form[];
  initial: Values;
  save: UseMutationResult<unknown, Error, Draft>;
  test?: {
    label: string;
    action: UseMutationResult<TestResult, Error, Draft>;
    show: (result: TestResult) => ReactNode;
    appliesTo?: (type: string) => boolean;
  };
  /** Shown under the fields. */
  aside?: (draft: Draft) => ReactNode;
  onClose: () => void;
}

export function soleForm(fields: Field[]): Form[] {
  return [{ type: '', label: '', fields }];
}

/** It steps aside while a save is on its way, and comes back as it was, with the errors, if that is refused. */
export function FormDrawer<TestResult>({
  title,
  forms,
  initial,
  save,
  test,
  aside,
  onClose,
}: Props<TestResult>): ReactElement {
  const [edits, setEdits] = useState(initial);
  const { type = '', fields = [] } = forms.find((form) => form.type === edits.type) ?? forms[0] ?? {};
  const draft = { type, fields, values: { ...initialValues(fields), ...edits } };
  const last = test && test.action.submittedAt > save.submittedAt ? test.action : save;

  function submit(event: FormEvent): void {
    event.preventDefault();
    save.mutate(draft);
  }

  function changeType(next: string): void {
    save.reset();
    test?.action.reset();
    setEdits({ ...edits, type: next });
  }

  return (
    <Drawer
      opened={!save.isPending && !save.isSuccess}
      onClose={onClose}
      title={title}
      position="right"
      size="lg"
      closeOnClickOutside={false}
    >
      <Stack component="form" gap="sm" onSubmit={submit}>
        {forms.length > 1 && (
          <NativeSelect
            label="Type"
            value={type}
            data={forms.map((form) => ({ value: form.type, label: form.label }))}
            onChange={(event) => changeType(event.currentTarget.value)}
          />
        )}
        <div ref={markFirstInput}>
          <Fields
            key={type}
            fields={fields}
            values={draft.values}
            errors={fieldErrorsOf(last.error)}
            onChange={setEdits}
          />
        </div>
        {aside?.(draft)}
        <Stack gap="xs" pos="sticky" bottom={0} py="sm" bg="var(--surface)" style={{ zIndex: 2 }}>
          <div role="status">{test?.action.data !== undefined && test.show(test.action.data)}</div>
          <Group gap="xs">
            <Button type="submit">Save</Button>
            {test && (test.appliesTo?.(type) ?? true) && (
              <Button
                variant="default"
                loading={test.action.isPending}
                onClick={() => test.action.mutate(draft)}
              >
                {test.label}
              </Button>
            )}
            <Button variant="subtle" color="gray" onClick={onClose}>
              Cancel
            </Button>
          </Group>
        </Stack>
      </Stack>
    </Drawer>
  );
}

/** The drawer gives the focus to the input with this mark: the address, not the choice of type. */
function markFirstInput(container: HTMLElement | null): void {
  container?.querySelector('input')?.setAttribute('data-autofocus', '');
}
