import type { ReactElement } from 'react';
import { ConfirmButton, type Confirming } from './ConfirmButton';
import { isolate } from './words';

export function DeleteButton({ name, ...rest }: Confirming & { name: string }): ReactElement {
  return (
    <ConfirmButton
      label="Delete"
      question={`Delete ${isolate(name)}?`}
      answer="Delete for good"
      colour="var(--state-down)"
      {...rest}
    />
  );
}
