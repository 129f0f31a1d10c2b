import { Button, FileButton, Group, List, Stack, Text } from '@mantine/core';
import type { InputHTMLAttributes, ReactElement } from 'react';
import { useIncomingFiles } from '../../attachments/hooks';
import { pickFromFolder } from './upload';

/** Every browser knows the attribute, and React's types do not. */
const FOLDER = { webkitdirectory: '' } as InputHTMLAttributes<HTMLInputElement>;

export function Chooser({ onFiles }: { onFiles: (files: File[]) => void }): ReactElement {
  const isDragging = useIncomingFiles(onFiles);
  return (
    <Stack
      className="panel"
      p="xl"
      align="center"
      bg={isDragging ? 'var(--mantine-primary-color-light)' : undefined}
    >
      <Text fw={600} ta="center">
        Drop files here. You see a preview before anything is added.
      </Text>
      <Group justify="center">
        <FileButton multiple onChange={(files) => files.length > 0 && onFiles(files)}>
          {(props) => <Button {...props}>Choose files</Button>}
        </FileButton>
        <FileButton multiple inputProps={FOLDER} onChange={(files) => onFiles(pickFromFolder(files))}>
          {(props) => (
            <Button {...props} variant="default">
              Choose a folder
            </Button>
          )}
        </FileButton>
      </Group>
      <List size="sm" spacing={4}>
        <List.Item>
          <b>Uptime Kuma:</b> kuma.db, with kuma.db-wal if there is one, or a JSON backup
        </List.Item>
        <List.Item>
          <b>Gatus:</b> its YAML file, or all the files of its folder
        </List.Item>
        <List.Item>
          <b>A list:</b> a CSV with a column “url”, or one URL on each line
        </List.Item>
      </List>
    </Stack>
  );
}
