import { Button, FileButton, Group, Input } from '@mantine/core';
import { useRef, useState, type ReactElement } from 'react';

const MAX_BYTES = 512 * 1024;

interface Props {
  /** A data: URL. */
  value?: string;
  error?: string;
  onChange: (value: string | undefined) => void;
}

export function LogoField({ value, error, onChange }: Props): ReactElement {
  const [problem, setProblem] = useState<string>();
  const reset = useRef<() => void>(null);

  function choose(file: File | null): void {
    reset.current?.();
    if (!file) return;
    if (file.size > MAX_BYTES) return setProblem('Must be at most 512 KB');
    setProblem(undefined);
    const reader = new FileReader();
    reader.onload = () => onChange(String(reader.result));
    reader.onerror = () => setProblem('The file could not be read');
    reader.readAsDataURL(file);
  }

  return (
    <Input.Wrapper
      label="Logo"
      labelElement="div"
      description="PNG, JPEG, WebP or GIF, up to 512 KB."
      error={problem ?? error}
    >
      <Group gap="xs" my={4}>
        <FileButton accept="image/png,image/jpeg,image/webp,image/gif" resetRef={reset} onChange={choose}>
          {(props) => (
            <Button variant="default" size="xs" {...props}>
              {value ? 'Replace logo' : 'Choose logo'}
            </Button>
          )}
        </FileButton>
        {value && (
          <Button variant="default" size="xs" onClick={() => onChange(undefined)}>
            Remove logo
          </Button>
        )}
      </Group>
    </Input.Wrapper>
  );
}
