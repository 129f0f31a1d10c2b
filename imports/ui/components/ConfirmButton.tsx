import { Button, Group, Modal, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactElement } from 'react';

export interface Confirming {
  /** What else goes, or stays. */
  consequence: string;
  onConfirm: () => void;
  size?: 'xs' | 'sm';
}

interface Props extends Confirming {
  label: string;
  question: string;
  /** The words on the button that goes ahead. */
  answer: string;
  colour?: string;
}

/** Asks before something that cannot be undone. */
export function ConfirmButton({
  label,
  question,
  consequence,
  answer,
  colour,
  onConfirm,
  size = 'sm',
}: Props): ReactElement {
  const [asking, { open, close }] = useDisclosure();
  function confirm(): void {
    close();
    onConfirm();
  }
  return (
    <>
      <Button variant="default" c={colour} size={size} onClick={open}>
        {label}
      </Button>
      <Modal opened={asking} onClose={close} title={question} className="wrap">
        <Text size="sm">{consequence}</Text>
        <Group justify="flex-end" mt="md">
          <Button variant="default" onClick={close} data-autofocus>
            Keep it
          </Button>
          <Button color="red.9" onClick={confirm}>
            {answer}
          </Button>
        </Group>
      </Modal>
    </>
  );
}
