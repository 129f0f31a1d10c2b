import { Button, Group, Modal, Stack } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { useEffect, type ReactElement, type ReactNode } from 'react';
import { useLocation } from 'wouter';
import { useAction } from '../data/actions';
import type { ActionButtonProps } from './ActionButton';

interface Props<Result> extends Omit<ActionButtonProps<Result>, 'children'> {
  label: string;
  /** It names what is acted on. */
  question: string;
  /** The words on the button that goes ahead. Without them, there is no such button. */
  answer?: string;
  /** The words on the button that backs out. */
  decline?: string;
  onAsking?: (isAsking: boolean) => void;
  /** What else goes, or stays. */
  children: ReactNode;
}

/** Asks before something that cannot be undone. */
export function ConfirmButton<Result>(props: Props<Result>): ReactElement {
  const { label, question, answer, decline = 'Keep it', onAsking, size, c, children } = props;
  const [isAsking, { open, close }] = useDisclosure();
  const { start, button } = useAction(props);
  useEffect(() => onAsking?.(isAsking), [isAsking, onAsking]);
  // A link in the dialog may lead to a form over the same page.
  const [path] = useLocation();
  useEffect(close, [path, close]);
  function confirm(): void {
    close();
    start();
  }
  return (
    <>
      <Button variant="default" flex="none" {...{ size, c }} {...button} onClick={open}>
        {label}
      </Button>
      <Modal
        opened={isAsking}
        onClose={close}
        title={question}
        className="wrap"
        transitionProps={{ exitDuration: 0 }}
      >
        <Stack gap="sm" fz="sm">
          {children}
        </Stack>
        <Group justify="flex-end" mt="md">
          <Button variant="default" onClick={close} data-autofocus>
            {decline}
          </Button>
          {answer && (
            <Button color="red.9" onClick={confirm}>
              {answer}
            </Button>
          )}
        </Group>
      </Modal>
    </>
  );
}
