import { Button, Group, Modal, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactElement } from 'react';

interface Props {
  name: string;
  /** What else goes, or stays. */
  consequence: string;
  onConfirm: () => void;
  size?: 'xs' | 'sm';
}

export function DeleteButton({ name, consequence, onConfirm, size = 'sm' }: Props): ReactElement {
  const [asking, { open, close }] = useDisclosure();
  function confirm(): void {
    close();
    onConfirm();
  }
  return (
    <>
      <Button variant="default" c="var(--state-down)" size={size} onClick={open}>
        Delete
      </Button>
      <Modal opened={asking} onClose={close} title={`Delete ${name}?`} className="wrap">
        <Text size="sm">{consequence}</Text>
        <Group justify="flex-end" mt="md">
          <Button variant="default" onClick={close} data-autofocus>
            Keep it
          </Button>
          <Button color="red.9" onClick={confirm}>
            Delete for good
          </Button>
        </Group>
      </Modal>
    </>
  );
}
