import { Code, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { useAnswer } from '../data/query';
import { useCan } from '../data/session';

/** For admins, on the pages where secrets are entered or copied. */
export function UnsealedLine(): ReactElement | null {
  const isAdmin = useCan('admin');
  const { data } = useAnswer('system.secrets', {}, { enabled: isAdmin });
  if (!isAdmin || data?.sealed !== false) return null;
  return (
    <Text size="sm" c="dimmed">
      Tokens, passwords and webhook URLs can be read by anyone who has the database or a backup. To encrypt
      them, start Perseid with <Code>SECRETS_KEY</Code> set to the output of{' '}
      <Code>openssl rand -base64 32</Code>, and keep a copy of that key.
    </Text>
  );
}
