import { Box, Group, Text } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatDuration } from '../../../core/duration';
import type { Place } from '../../../core/locations';
import { Rows, Section } from '../../components/layout';
import { StateLabel } from '../../components/StateLabel';
import { Elapsed } from '../../components/time';

/** What each location makes of a monitor. */
export function Places({ places }: { places: Place[] }): ReactElement {
  return (
    <Section title="Locations">
      <Rows items={places.map((place) => ({ ...place, _id: place.location }))} empty="There are none.">
        {({ location, state, since, reason, duration }) => (
          <div className="place-row">
            <Group gap="0 6px" lh={1} style={{ gridArea: 'state' }}>
              {state === 'pending' ? (
                <StateLabel state="unknown" word="Waiting" />
              ) : (
                <StateLabel state={state} />
              )}
              {since && (
                <Text size="xs" c="dimmed">
                  for <Elapsed at={since} />
                </Text>
              )}
            </Group>
            <Text size="sm" fw={600} className="wrap" style={{ gridArea: 'name' }}>
              <bdi>{location}</bdi>
            </Text>
            <Text
              size="sm"
              className="wrap"
              c={state === 'up' ? 'dimmed' : undefined}
              style={{ gridArea: 'reason' }}
            >
              {reason}
            </Text>
            <Box fz="sm" ta="right" style={{ gridArea: 'duration' }}>
              {duration !== undefined && formatDuration(duration)}
            </Box>
          </div>
        )}
      </Rows>
    </Section>
  );
}
