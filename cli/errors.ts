import { messageOf, Refusal, type ErrorCode, type FieldErrors } from '../imports/core/errors';
import { note, printJson, type OutputOptions } from './output';

export const EXIT = {
  fine: 0,
  /** What was checked or asked for failed. */
  failed: 1,
  /** Wrong usage or input. */
  usage: 2,
  /** The server or the database is out of reach, or does not let us in. */
  unreachable: 3,
} as const;

type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** Ends a command with a sentence and an exit code. A `Refusal` does the same, with the code that fits it. */
export class CommandError extends Error {
  constructor(
    readonly exitCode: ExitCode,
    reason: string,
    readonly details: FieldErrors = {},
  ) {
    super(reason);
  }
}

export function wrongUsage(reason: string, details?: FieldErrors): CommandError {
  return new CommandError(EXIT.usage, reason, details);
}

const EXIT_OF_REFUSAL: Record<ErrorCode, ExitCode> = {
  invalid: EXIT.usage,
  'not-found': EXIT.usage,
  'too-large': EXIT.usage,
  conflict: EXIT.failed,
  internal: EXIT.failed,
  unauthorized: EXIT.unreachable,
  forbidden: EXIT.unreachable,
  'too-many-requests': EXIT.unreachable,
  unavailable: EXIT.unreachable,
};

function classify(error: unknown): { code: string; exitCode: ExitCode; details: FieldErrors } {
  if (error instanceof Refusal)
    return { code: error.code, exitCode: EXIT_OF_REFUSAL[error.code], details: error.details };
  if (!(error instanceof CommandError)) return { code: 'failed', exitCode: EXIT.failed, details: {} };
  const code = { 0: 'failed', 1: 'failed', 2: 'invalid', 3: 'unavailable' }[error.exitCode];
  return { code, exitCode: error.exitCode, details: error.details };
}

/** Says what went wrong on standard error, and with `--json` also on standard output, as the API would. */
export function reportError(error: unknown, { json }: OutputOptions): ExitCode {
  const { code, exitCode, details } = classify(error);
  const reason = messageOf(error);
  const lines = Object.entries(details).map(([place, message]) => (place ? `${place}: ${message}` : message));
  if (lines.length > 0 && reason === lines.join('; ')) note(lines.join('\n'));
  else note([reason, ...lines.filter((line) => !reason.includes(line))].join('\n  '));
  if (json) printJson({ error: code, reason, details });
  return exitCode;
}
