import type { Command } from 'commander';
import { definePausing } from '../pausing';

export function define(command: Command): void {
  definePausing(command.description('stop checking monitors until they are resumed'), 'pause');
}
