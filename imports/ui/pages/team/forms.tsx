import { Alert, Button, Code, CopyButton, Stack, Text } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';
import type { Field } from '../../../core/fields';
import { ROLES } from '../../../core/roles';
import { useAction } from '../../data/actions';
import { FormDrawer, soleForm, type Draft } from '../../form/FormDrawer';
import { toInput, type Values } from '../../form/values';

export function textField(name: string, label: string, more: Partial<Field> = {}): Field {
  return { name, label, widget: 'text', required: true, ...more };
}

export const ROLE_FIELD: Field = {
  name: 'role',
  label: 'Role',
  help: 'Viewers read. Operators also acknowledge, annotate, attach, pause and plan maintenance. Admins do the rest.',
  widget: 'select',
  options: [...ROLES],
  required: true,
};

interface Props<Result> {
  title: string;
  fields: Field[];
  initial?: Values;
  /** The method validates what was typed. */
  run: (input: never) => Promise<Result>;
  onClose: (result?: Result) => void;
  children?: ReactNode;
}

export function MethodForm<Result>({
  title,
  fields,
  initial = {},
  run,
  onClose,
  children,
}: Props<Result>): ReactElement {
  const save = useAction({
    refused: 'That did not work',
    run: ({ values }: Draft) => run(toInput(fields, values) as never),
    onSuccess: onClose,
  });
  return (
    <FormDrawer
      title={title}
      forms={soleForm(fields)}
      initial={initial}
      save={save}
      aside={() => children}
      onClose={() => onClose()}
    />
  );
}

export interface Revealed {
  title: string;
  advice: string;
  secret: string;
}

/** A link, a token or codes that cannot be looked up later. */
export function ShownOnce({
  revealed: { title, advice, secret },
  onClose,
}: {
  revealed: Revealed;
  onClose: () => void;
}): ReactElement {
  return (
    <Alert title={title} withCloseButton closeButtonLabel="Close" onClose={onClose}>
      <Stack gap="xs" align="flex-start">
        <Text size="sm">{advice}</Text>
        <Code className="wrap" style={{ whiteSpace: 'pre-wrap' }}>
          {secret}
        </Code>
        {/* Browsers offer the clipboard only on HTTPS and on this machine. */}
        {isSecureContext && (
          <CopyButton value={secret}>
            {({ copied, copy }) => (
              <Button size="xs" variant="default" onClick={copy}>
                {copied ? 'Copied' : 'Copy'}
              </Button>
            )}
          </CopyButton>
        )}
      </Stack>
    </Alert>
  );
}
