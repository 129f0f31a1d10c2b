import { Text } from '@mantine/core';
import { useState, type ReactElement } from 'react';
import type { ActionButtonProps } from '../components/ActionButton';
import { ConfirmButton } from '../components/ConfirmButton';
import { Pending } from '../components/layout';
import { isolate } from '../components/words';
import { UseLine, useUses, type Subject } from './Uses';

interface Props extends Omit<ActionButtonProps<unknown>, 'refused'> {
  name: string;
  /** For stored things, which others may use. */
  subject?: Subject;
}

/** Its dialog says what goes and what that does to other things. It offers no deletion that one of those blocks. */
export function DeleteButton({ name, subject, children, ...rest }: Props): ReactElement {
  const [isAsking, setIsAsking] = useState(false);
  const { data: uses, error } = useUses(isAsking ? subject : undefined);
  const blocking = uses?.filter(({ blocks }) => blocks) ?? [];
  const isBlocked = blocking.length > 0;
  const isAwaited = subject && !uses;
  return (
    <ConfirmButton
      label="Delete"
      question={isBlocked ? `${isolate(name)} cannot be deleted yet` : `Delete ${isolate(name)}?`}
      answer={isBlocked || isAwaited ? undefined : 'Delete for good'}
      refused={`Could not delete ${name}`}
      c="var(--state-down)"
      onAsking={setIsAsking}
      {...rest}
    >
      {!isBlocked && children}
      {isAwaited && <Pending error={error} height={20} />}
      {(isBlocked ? blocking : uses)?.map((use, index) => (
        <div key={index}>
          <UseLine use={use} lead="Used by" />
          <Text size="sm">{use.effect}</Text>
        </div>
      ))}
    </ConfirmButton>
  );
}
