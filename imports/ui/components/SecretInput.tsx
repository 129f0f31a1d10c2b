import { PasswordInput, type PasswordInputProps } from '@mantine/core';
import { useId, type ReactElement } from 'react';

/** Mantine's own neither marks its input as wrong nor ties the error to it, as its other inputs do. */
export function SecretInput(props: PasswordInputProps): ReactElement {
  const id = useId();
  const described = [props.error && `${id}-error`, props.description && `${id}-description`].filter(Boolean);
  return (
    <PasswordInput
      {...props}
      id={id}
      size="sm"
      aria-invalid={Boolean(props.error)}
      aria-describedby={described.join(' ') || undefined}
    />
  );
}
