// `pause` and `resume`, which differ in one word.
import type { Command } from 'commander';
import { inPortions } from '../../imports/core/collections';
import { plural } from '../../imports/core/duration';
import type { BulkResult } from '../../imports/features/monitors/bulk';
import { EXIT } from '../errors';
import { print } from '../output';
import { addSelection, requireSelection, select, type SelectionOptions } from '../selection';
import { addServerOptions, connectToServer } from '../server';

const IDS_PER_CALL = 500;

type Verb = 'pause' | 'resume';

async function change(verb: Verb, names: string[], options: SelectionOptions): Promise<void> {
  requireSelection(names, options);
  const server = connectToServer(options);
  const { monitors } = await select(server, names, options);
  const due = monitors.filter(({ state }) => (state === 'paused') === (verb === 'resume'));
  const refused: BulkResult['refused'] = [];
  for (const portion of inPortions(due, IDS_PER_CALL)) {
    const ids = portion.map(({ _id }) => _id);
    refused.push(...(await server.call<BulkResult>(`bulk.${verb}`, { ids })).refused);
  }
  const changed = due
    .filter(({ _id }) => !refused.some((each) => each._id === _id))
    .map(({ _id, name }) => ({ _id, name }));
  const unchanged = monitors.length - due.length;
  const already = unchanged > 0 ? ` ${unchanged} ${verb === 'pause' ? 'paused' : 'running'} already.` : '';
  print(options, { changed, unchanged, refused }, () =>
    [
      ...refused.map(({ name, reason }) => `${name}: ${reason}`),
      `${plural(changed.length, 'monitor')} ${verb}d.${already}`,
    ].join('\n'),
  );
  if (refused.length > 0) process.exitCode = EXIT.failed;
}

function commandFor(verb: Verb, description: string): (command: Command) => void {
  return (command) =>
    addServerOptions(addSelection(command))
      .description(description)
      .option('--all', 'every monitor')
      .action((names: string[], options: SelectionOptions) => change(verb, names, options));
}

export const pause = { define: commandFor('pause', 'stop checking monitors until they are resumed') };
export const resume = { define: commandFor('resume', 'check paused monitors again') };
