import fs from 'node:fs';
import type { Command } from 'commander';
import { stringify } from 'yaml';
import type { Exported } from '../../imports/api/config/export';
import { HIDDEN } from '../../imports/core/secrets';
import { fromUser } from '../environment';
import { note, print } from '../output';
import { addServerOptions, connectToServer, type ServerOptions } from '../server';

interface Options extends ServerOptions {
  secrets?: boolean;
  output?: string;
}

/** The file may hold secrets, so only its owner can read it. It is renamed into place, so a failure keeps the old one. */
function writeFile(name: string, text: string): void {
  const draft = `${name}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, text, { mode: 0o600, flag: 'wx' });
    fs.renameSync(draft, name);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw new Error(`${name} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
  }
}

async function exportConfig(options: Options): Promise<void> {
  const { secrets, output } = options;
  const { config, leftOut } = await connectToServer(options).call<Exported>(
    secrets ? 'config.getWithSecrets' : 'config.get',
  );
  const isJson = output ? /\.json$/i.test(output) : options.json;
  const text = isJson
    ? `${JSON.stringify(config, null, 2)}\n`
    : stringify(config, { lineWidth: 0, aliasDuplicateObjects: false });
  for (const { section, key, reason } of leftOut) note(`${section}.${key} is left out. ${reason}.`);
  if (!secrets && text.includes(HIDDEN))
    note('Secrets are masked, and this install keeps its own. For another install, add --secrets.');
  if (!output) return void process.stdout.write(text);
  writeFile(fromUser(output), text);
  print(options, { file: fromUser(output), leftOut }, () => `Wrote ${fromUser(output)}`);
}

export function define(command: Command): void {
  addServerOptions(command)
    .description('print the set-up as a file for `perseid apply`')
    .option('--secrets', 'with passwords, tokens and webhook URLs in the clear')
    .option('-o, --output <file>', 'write to a file: JSON if its name ends in .json, and otherwise YAML')
    .action(exportConfig);
}
