import path from 'node:path';
import type { Command } from 'commander';
import { projectRoot } from '../environment';
import { print, type OutputOptions } from '../output';

export function define(command: Command): void {
  // standalone/run.mjs has built by now, as it does for `serve`.
  command
    .description('build now what `serve` would build at its first start')
    .action((options: OutputOptions) => {
      const folder = path.join(projectRoot, '.build');
      print(options, { folder }, () => `The build is in ${folder}`);
    });
}
