import { Alert, Button, Drawer, Group, NativeSelect, Stack } from '@mantine/core';
import type { UseMutationResult } from '@tanstack/react-query';
import { useEffect, useState, type FormEvent, type ReactElement, type ReactNode } from 'react';
import type { Form } from '../../core/catalog';
import type { Field } from '../../core/fields';
import { fieldErrorsOf, reasonOf } from '../data/api';
import { Fields } from './Fields';
import { carryOver, initialValues, type Values } from './values';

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

/** Errors that stand at their fields are not repeated. */
export function explain(error: Error, fields: Field[]): string {
  const paths = Object.keys(fieldErrorsOf(error));
  const isShown = (path: string): boolean => fields.some(({ name }) => name === path.split('.')[0]);
  if (paths.length === 0 || !paths.every(isShown)) return reasonOf(error);
  return paths.length === 1 ? 'One field needs a change.' : `${paths.length} fields need a change.`;
}

/** Gives a ref for the fields' container. After each refusal, the first wrong field gets the focus. */
function useFocusOnError(error: Error | null): (container: HTMLElement | null) => void {
  const [container, setContainer] = useState<HTMLElement | null>(null);
  useEffect(() => {
    const wrong = container?.querySelector<HTMLElement>('[aria-invalid="true"]');
    // A drawer that opens gives the focus to the input with this mark: the address, not the choice of type.
    const target = wrong ?? container?.querySelector('input');
    target?.setAttribute('data-autofocus', '');
    wrong?.focus();
    wrong?.scrollIntoView({ block: 'center' });
    return () => target?.removeAttribute('data-autofocus');
  }, [container, error]);
  return setContainer;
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
  const fieldsRef = useFocusOnError(last.error);

  function submit(event: FormEvent): void {
    event.preventDefault();
    save.mutate(draft);
  }

  function changeType(next: string): void {
    save.reset();
    test?.action.reset();
    const nextFields = forms.find((form) => form.type === next)?.fields ?? [];
    setEdits({ ...carryOver(edits, fields, nextFields), type: next });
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
        <div ref={fieldsRef}>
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
          <div role="status">
            {!last.error && test?.action.data !== undefined && test.show(test.action.data)}
          </div>
          {last.error && (
            <Alert color="red" p="xs" className="wrap">
              <b>{last === save ? 'Not saved.' : 'Not tested.'}</b> {explain(last.error, fields)}
            </Alert>
          )}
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
