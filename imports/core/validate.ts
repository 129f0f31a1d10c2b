import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { invalid, type FieldErrors } from './errors';
import { quote, shorten } from './text';

const MAX_DEPTH = 16;
const MAX_REPORTED = 20;

/** "Did you mean …?" for a word that is a slip away from one of `known`, or else nothing. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0 || word.length > 50) return '';
  const lowered = known.map((name) => name.toLowerCase());
  const best = known[lowered.indexOf(closest(word.toLowerCase(), lowered))] ?? '';
  const near = distance(word.toLowerCase(), best.toLowerCase()) <= Math.max(2, best.length / 3);
  return near ? ` Did you mean “${best}”?` : '';
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

function describeSize(origin: string, bound: string, size: number | bigint): string {
  if (origin === 'string') return `Must be ${bound} ${size} characters long`;
  return origin === 'array' ? `Must have ${bound} ${size} entries` : `Must be ${bound} ${size}`;
}

/** Replaces zod's wording. No message repeats the value, which may be a secret. */
function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? 'Required' : `Must be ${KINDS[issue.expected] ?? issue.expected}`;
    case 'too_small':
      return issue.minimum === 1 && issue.origin !== 'number'
        ? 'Required'
        : describeSize(issue.origin, 'at least', issue.minimum);
    case 'too_big':
      return describeSize(issue.origin, 'at most', issue.maximum);
    case 'invalid_value':
      return `Must be one of: ${issue.values.map(String).join(', ')}`;
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return issue.keys
        .slice(0, MAX_REPORTED)
        .map((key) => `Unknown key ${quote(key)}.${suggest(key, known)}`)
        .join('\n');
    }
    default:
      return undefined;
  }
}

function fieldErrors(issues: z.core.$ZodIssue[]): FieldErrors {
  const entries = issues.flatMap((issue): [PropertyKey[], string][] => {
    if (issue.code === 'invalid_key') return [[issue.path, issue.issues[0]?.message ?? issue.message]];
    if (issue.code !== 'unrecognized_keys') return [[issue.path, issue.message]];
    const messages = issue.message.split('\n');
    return issue.keys.map((key, index) => [[...issue.path, key], messages[index] ?? issue.message]);
  });
  const errors = new Map<string, string>();
  for (const [path, message] of entries.slice(0, MAX_REPORTED)) {
    const name = shorten(path.map(String).join('.'), 200);
    if (!errors.has(name)) errors.set(name, message);
  }
  return Object.fromEntries(errors);
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return depth === 0 || Object.values(value).some((child) => nestsDeeperThan(child, depth - 1));
}

/** Parses `input`, or throws a refusal with a message for each field that is wrong. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  if (nestsDeeperThan(input, MAX_DEPTH)) throw invalid({ '': `Nested more than ${MAX_DEPTH} levels deep` });
  const result = schema.safeParse(input, { error: describeIssue });
  if (!result.success) throw invalid(fieldErrors(result.error.issues));
  return result.data;
}
