import { Group, Text } from '@mantine/core';
import {
  CircleAlert,
  CircleCheck,
  CircleHelp,
  CirclePause,
  OctagonX,
  TriangleAlert,
  Wrench,
  type LucideIcon,
} from 'lucide-react';
import type { ReactElement } from 'react';
import { PARTIAL, type State } from '../../core/status';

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

/** A state by shape, word and colour. `word` replaces the state's own. `code` tells one that is only partly up. */
export function StateLabel({
  state,
  code,
  word,
  size = 'sm',
}: {
  state: State;
  code?: string;
  word?: string;
  size?: 'xs' | 'sm' | 'lg';
}): ReactElement {
  const isPartial = state === 'up' && code === PARTIAL;
  const Icon = isPartial ? CircleAlert : ICONS[state];
  return (
    <Group
      component="span"
      display="inline-flex"
      gap={5}
      wrap="nowrap"
      c={`var(--state-${isPartial ? 'degraded' : state})`}
      data-state={state}
    >
      <Icon size={{ xs: 14, sm: 16, lg: 22 }[size]} aria-hidden style={{ flex: 'none' }} />
      <Text span size={size} fw={600} style={{ whiteSpace: 'nowrap' }}>
        {word ?? (isPartial ? 'Partly up' : STATE_WORDS[state])}
      </Text>
    </Group>
  );
}
