import { Box, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import type { ReactElement } from 'react';
import { Pending, Section } from '../../components/layout';
import { useAnswer } from '../../data/query';
import type { Values } from '../../form/values';

const REFRESH_MS = 30_000;

/** The server renders the draft as it would the page, so what shows here is all that the public gets. */
export function Preview({ draft }: { draft: Values }): ReactElement {
  const [settled] = useDebouncedValue(JSON.stringify(draft), 400);
  const { data, error } = useAnswer('statusPages.preview', JSON.parse(settled), {
    refetchInterval: REFRESH_MS,
    gcTime: 0,
  });
  return (
    <Box pos="sticky" top={64}>
      <Section
        title="Preview"
        actions={
          <Text size="xs" c="dimmed">
            Nothing is published until you save.
          </Text>
        }
      >
        {data ? (
          <iframe
            title="Preview of the status page"
            className="panel"
            sandbox=""
            srcDoc={data.html}
            style={{ width: '100%', height: 'calc(100vh - 170px)', minHeight: 420 }}
          />
        ) : (
          <Pending error={error} height={420} />
        )}
      </Section>
    </Box>
  );
}
