import type { Repositories } from './repository';
import type { Signals } from './signals';

export interface Store extends Repositories {
  signals: Signals;
}

export function projectionOf(paths: readonly string[]): Record<string, 1> {
  return Object.fromEntries(paths.map((path) => [path, 1]));
}

export function isDuplicateKey(error: unknown): boolean {
  return (error as { code?: unknown }).code === 11000;
}

/** For the `catch` of a keyed write that another server, or an earlier attempt, may have made already. */
export function ignoreDuplicateKey(error: unknown): void {
  if (!isDuplicateKey(error)) throw error;
}

const CONNECTION_ERRORS = /^Mongo(Network|ServerSelection|PoolCleared)|^PoolCleared/;
/** What a member of a replica set says while it shuts down, or is not the primary. */
const ELECTION_CODES: unknown[] = [91, 189, 10107, 11600, 11602, 13435, 13436];

/** Whether the database is away or between primaries. A bulk write wraps the driver's error in one of its own. */
export function isUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { name, code, errorResponse } = error as Error & { code?: unknown; errorResponse?: unknown };
  return CONNECTION_ERRORS.test(name) || ELECTION_CODES.includes(code) || isUnavailable(errorResponse);
}
