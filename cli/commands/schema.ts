import type { Command } from 'commander';
import { printJson } from '../output';

export function define(command: Command): void {
  command
    .description('print the JSON Schema of the file for `perseid apply`, for editors')
    .action(async () => {
      const { configJsonSchema } = await import('../../imports/api/config/json-schema');
      const { KINDS } = await import('../../imports/features/kinds');
      printJson(configJsonSchema(KINDS));
    });
}
