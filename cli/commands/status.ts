import type { Command } from 'commander';
import { formatDuration } from '../../imports/core/duration';
import { STATES } from '../../imports/core/status';
import { shorten } from '../../imports/core/text';
import { EXIT } from '../errors';
import { print, table } from '../output';
import { addSelection, select, type Selection, type SelectionOptions } from '../selection';
import { addServerOptions, connectToServer } from '../server';

interface Options extends SelectionOptions {
  strict?: boolean;
}

function describeStatus({ monitors, now }: Selection, counts: Record<string, number>): string {
  if (monitors.length === 0) return 'There are no monitors.';
  const rows = monitors.map(({ _id, name, state, since, reason, failing }) => [
    state,
    shorten(name, 50),
    _id,
    formatDuration(Date.parse(now) - Date.parse(since)),
    failing ? `Failing, not yet confirmed: ${failing.reason}` : reason,
  ]);
  const totals = STATES.filter((state) => counts[state]).map((state) => `${counts[state]} ${state}`);
  return `${table([['STATE', 'NAME', 'ID', 'FOR', 'WHY'], ...rows])}\n${totals.join(', ')}.`;
}

async function status(names: string[], options: Options): Promise<void> {
  const selection = await select(connectToServer(options), names, options);
  const { monitors } = selection;
  const counts = Object.fromEntries(
    STATES.map((state) => [state, monitors.filter((each) => each.state === state).length]),
  );
  const ok = options.strict
    ? monitors.length > 0 && monitors.every(({ state, failing }) => state === 'up' && !failing)
    : counts.down === 0;
  print(options, { ok, counts, monitors }, () => describeStatus(selection, counts));
  if (!ok) process.exitCode = EXIT.failed;
}

export function define(command: Command): void {
  addServerOptions(addSelection(command))
    .description('show monitors, worst first, and exit with 1 if one is down')
    .option('--strict', 'exit with 1 unless all are up')
    .action(status);
}
