import { Group, Text } from '@mantine/core';
import {
  CircleCheck,
  CircleHelp,
  CirclePause,
  OctagonX,
  TriangleAlert,
  Wrench,
  type LucideIcon,
} from 'lucide-react';
import type { ReactElement } from 'react';
import type { State } from '../../core/status';

export const STATE_WORDS: Record<State, string> = {
  down: 'Down',
  degraded: 'Degraded',
  unknown: 'Unknown',
  maintenance: 'Maintenance',
  up: 'Up',
  paused: 'Paused',
};

const ICONS: Record<State, LucideIcon> = {
  down: OctagonX,
  degraded: TriangleAlert,
  unknown: CircleHelp,
  maintenance: Wrench,
  up: CircleCheck,
  paused: CirclePause,
};

/** A state by shape, word and colour. `word` replaces the state's own. */
export function StateLabel({
  state,
  word,
  size = 'sm',
}: {
  state: State;
  word?: string;
  size?: 'xs' | 'sm' | 'lg';
}): ReactElement {
  const Icon = ICONS[state];
  return (
    <Group
      component="span"
      display="inline-flex"
      gap={5}
      wrap="nowrap"
      c={`var(--state-${state})`}
      data-state={state}
    >
      <Icon size={{ xs: 14, sm: 16, lg: 22 }[size]} aria-hidden style={{ flex: 'none' }} />
      <Text span size={size} fw={600} style={{ whiteSpace: 'nowrap' }}>
        {word ?? STATE_WORDS[state]}
      </Text>
    </Group>
  );
}
