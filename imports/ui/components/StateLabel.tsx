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

interface Props {
  state: State;
  /** It tells a state that is only partly up. */
  code?: string;
  /** In place of the state's own. */
  word?: string;
  size?: 'xs' | 'sm' | 'lg';
}

/** A state by shape, word and colour. */
export function StateLabel({ state, code, word, size = 'sm' }: Props): ReactElement {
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
