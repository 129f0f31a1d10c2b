import { isRecord } from '../../core/collections';
import { parseDuration } from '../../core/duration';
import { quote } from '../../core/text';
import { Entry } from '../entry';
import { refuse } from '../plan';

/** Go has no unit for days, and takes no bare number but 0. */
export function durationOf(entry: Entry, name: string): number | undefined {
  const text = entry.text(name)?.trim();
  if (text === undefined || text === '0') return undefined;
  const length = /^\d+$/.test(text) ? undefined : parseDuration(text);
  return length ?? refuse(`Its ${name} ${quote(text)} is not a time such as 30s or 1h30m`);
}

/**
 * Reads `$$` as `$`, and finds the environment variables that are named. Their values are Gatus's, and the
 * environment here must not be read: it holds Perseid's secrets, which a monitor would send to its target.
 */
export function withoutEscapes(entry: Entry): { entry: Entry; variables: string[] } {
  const variables = new Set<string>();
  function copy(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(copy);
    if (isRecord(value))
      return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, copy(each)]));
    if (typeof value !== 'string') return value;
    return value.replace(/\$(\$|\{\w+\}|[A-Za-z_]\w*)/g, (whole) => {
      if (whole !== '$$') variables.add(whole);
      return whole === '$$' ? '$' : whole;
    });
  }
  return { entry: new Entry(copy(entry.raw)), variables: [...variables] };
}

export function describeVariables(variables: string[]): string {
  return `It needs ${variables.slice(0, 5).join(', ')} from Gatus's environment`;
}
