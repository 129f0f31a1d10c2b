// Standard output carries the result and nothing else, so that a pipe can read it. All other words go to standard error.

export interface OutputOptions {
  json?: boolean;
}

// `perseid export | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

/** Replaces control characters: names and reasons come from users and monitored sites, and must not steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function printJson(result: unknown): void {
  process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
}

/** Prints `result` with `--json`, and otherwise the words for it. */
export function print({ json }: OutputOptions, result: unknown, words: () => string): void {
  if (json) printJson(result);
  else process.stdout.write(`${harmless(words())}\n`);
}

/** Progress, a warning or an error. */
export function note(words: string): void {
  process.stderr.write(`${harmless(words)}\n`);
}

export function table(rows: string[][]): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  const line = (row: string[]): string =>
    row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

/** A database or a sandbox would keep the process alive, and exiting at once would cut a long result short in a pipe. */
export async function exitWhenWritten(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write('', done));
  process.exit();
}
