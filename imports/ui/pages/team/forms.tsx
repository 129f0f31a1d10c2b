import { Alert, Button, Code, CopyButton, Stack, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import type { Field } from '../../../core/fields';
import { ROLES } from '../../../core/roles';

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
