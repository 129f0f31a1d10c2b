import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { down, type Verdict } from '../../core/check';
import { formatDuration, parseDuration } from '../../core/duration';
import { field } from '../../core/fields';
import { oneLine, quote, shorten } from '../../core/text';
import { HTTP_TOKEN } from '../../core/values';
import { excerpt, quoteSafely } from '../network/echoes';
import type { Evaluation } from '../sandbox/lane';
import { syntaxProblem } from '../sandbox/syntax';

const WORDING = {
  equals: 'to be',
  notEquals: 'not to be',
  contains: 'to contain',
  lacks: 'not to contain',
  matches: 'to match',
  below: 'to be below',
  atMost: 'to be at most',
  above: 'to be above',
  atLeast: 'to be at least',
  exists: 'to be present',
  missing: 'to be absent',
};

type Operator = keyof typeof WORDING;

const ORDERINGS: Partial<Record<Operator, (seen: number, bound: number) => boolean>> = {
  below: (seen, bound) => seen < bound,
  atMost: (seen, bound) => seen <= bound,
  above: (seen, bound) => seen > bound,
  atLeast: (seen, bound) => seen >= bound,
};

const assertionShape = z.strictObject({
  source: field(z.enum(['json', 'body', 'header', 'status', 'duration']), { label: 'Look at' }),
  path: field(z.string().trim().min(1).max(2000).optional(), { label: 'JSONata or header name' }),
  operator: field(z.enum(Object.keys(WORDING) as [Operator]), { label: 'Test' }),
  value: field(z.union([z.string().max(2000), z.number(), z.boolean(), z.null()]).optional(), {
    label: 'Value',
  }),
});

export type Assertion = z.output<typeof assertionShape>;

/** What an assertion's source held, and for `matches`, whether the pattern was found in it. */
export interface Sighting extends Evaluation {
  matched?: boolean;
}

export function asText(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Only what is written as a number is one: null, "" and false never compare as 0. */
function asNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i.test(value)
    ? Number(value)
    : NaN;
}

function boundOf({ source, value }: Assertion): number {
  return source === 'duration' && typeof value === 'string' ? (parseDuration(value) ?? NaN) : asNumber(value);
}

function pathProblem({ source, path }: Assertion): string | undefined {
  if (source !== 'json' && source !== 'header') return path && 'Only a JSON value or a header takes this';
  if (!path) return 'Required';
  if (source === 'json') return syntaxProblem('jsonata', path);
  return HTTP_TOKEN.test(path) ? undefined : 'Is not a valid header name';
}

function valueProblem(assertion: Assertion): string | undefined {
  const { operator, value } = assertion;
  if (operator === 'exists' || operator === 'missing')
    return value === undefined ? undefined : 'This test takes no value';
  if (value === undefined) return 'Required';
  if (operator === 'matches') return syntaxProblem('pattern', asText(value));
  return ORDERINGS[operator] && Number.isNaN(boundOf(assertion)) ? 'Must be a number' : undefined;
}

export const assertionSchema = assertionShape.superRefine((assertion, context) => {
  for (const [name, message] of Object.entries({
    path: pathProblem(assertion),
    value: valueProblem(assertion),
  })) {
    if (message) context.addIssue({ code: 'custom', path: [name], message });
  }
});

/** A form gives only text, so "2" equals the number 2 and "true" the boolean. */
function isSame(seen: unknown, wanted: unknown): boolean {
  if (typeof seen === 'number') return seen === asNumber(wanted);
  if (typeof seen !== 'object' || typeof wanted !== 'string') return asText(seen) === asText(wanted);
  try {
    return isDeepStrictEqual(seen, JSON.parse(wanted));
  } catch {
    return false;
  }
}

function holds(assertion: Assertion, { value: seen, matched }: Sighting): boolean {
  const { operator, value } = assertion;
  if (seen === undefined)
    return operator === 'missing' || (operator === 'lacks' && assertion.source === 'header');
  const ordering = ORDERINGS[operator];
  if (ordering) return ordering(asNumber(seen), boundOf(assertion));
  if (operator === 'equals' || operator === 'notEquals')
    return isSame(seen, value) === (operator === 'equals');
  if (operator === 'contains' || operator === 'lacks') {
    const found = Array.isArray(seen)
      ? seen.some((entry) => isSame(entry, value))
      : asText(seen).includes(asText(value));
    return found === (operator === 'contains');
  }
  return operator === 'matches' ? matched === true : operator === 'exists';
}

function describeSubject({ source, path = '' }: Assertion): string {
  if (source === 'json') return `the JSON value ${shorten(oneLine(path), 60)}`;
  if (source === 'header') return `the header ${path}`;
  return { body: 'the body', status: 'the status', duration: 'the response time' }[source];
}

function describeWanted(assertion: Assertion): string {
  const { source, operator, value } = assertion;
  if (value === undefined) return WORDING[operator];
  if (source === 'duration' && ORDERINGS[operator])
    return `${WORDING[operator]} ${formatDuration(boundOf(assertion))}`;
  return `${WORDING[operator]} ${typeof value === 'string' && !ORDERINGS[operator] ? quote(value) : String(value)}`;
}

/** How much is shown of what comes before a text that should not be there. */
const LEAD_LENGTH = 25;

function describeSeen(
  { source, path = '', operator, value }: Assertion,
  seen: unknown,
  secrets: string[],
): string {
  if (seen === undefined) return 'it is missing';
  if (seen === '') return 'it is empty';
  if (source === 'duration') return `it was ${formatDuration(asNumber(seen))}`;
  if (source === 'header' && /cookie|auth|token/i.test(path)) return 'it has a value that is kept secret';
  const text = asText(seen);
  if (source !== 'body')
    return `it is ${typeof seen === 'string' ? quoteSafely(text, secrets) : shorten(excerpt(text, secrets), 80)}`;
  if (operator !== 'lacks') return `it reads ${quoteSafely(text, secrets, Math.max(0, text.search(/\S/)))}`;
  return `it has ${quoteSafely(text, secrets, Math.max(0, text.indexOf(asText(value)) - LEAD_LENGTH))}`;
}

/** The verdict if the assertion fails: what was expected, and what was seen. */
export function judgeAssertion(
  assertion: Assertion,
  sighting: Sighting,
  secrets: string[],
): Verdict | undefined {
  const code = `assertion-${assertion.source}`;
  const expectation = `Expected ${describeSubject(assertion)} ${describeWanted(assertion)}`;
  if (sighting.problem === 'not-json') return down(code, `${expectation}, but the body is not JSON`);
  if (sighting.problem) {
    return down(
      code,
      `${expectation}, but it could not be worked out: ${quoteSafely(sighting.message ?? '', secrets)}`,
    );
  }
  return holds(assertion, sighting)
    ? undefined
    : down(code, `${expectation}, but ${describeSeen(assertion, sighting.value, secrets)}`);
}
