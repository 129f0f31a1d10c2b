import type { Command } from 'commander';
import { definePausing } from '../pausing';

export function define(command: Command): void {
  definePausing(command.description('check paused monitors again'), 'resume');
}
