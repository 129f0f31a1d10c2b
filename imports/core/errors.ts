export const ERROR_STATUS = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'too-many-requests': 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** Messages by the dotted path of the field that they are about. */
export type FieldErrors = Record<string, string>;

/** A request that is turned down for a reason its sender may be told. */
export class Refusal extends Error {
  constructor(
    readonly code: ErrorCode,
    reason: string,
    readonly details: FieldErrors = {},
  ) {
    super(reason);
  }
}

export function invalid(details: FieldErrors): Refusal {
  const lines = Object.entries(details).map(([path, message]) => (path ? `${path}: ${message}` : message));
  return new Refusal('invalid', lines.join('; '), details);
}

export function messageOf(error: unknown): string {
  // What Node throws when every address of a name has failed has no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  return error instanceof Error ? error.message : String(error);
}
