import pino from 'pino';
import type { Log } from '../core/log';

/** One line of JSON for each event, on standard output. `wanted` is LOG_LEVEL. */
export function createLog(wanted: string | undefined): Log {
  const levels = [...Object.keys(pino.levels.values), 'silent'];
  const level = wanted?.trim().toLowerCase() || 'info';
  if (!levels.includes(level)) throw new Error(`LOG_LEVEL must be one of: ${levels.join(', ')}.`);
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters },
    process.stdout,
  );
}
