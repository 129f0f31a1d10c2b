// Gatus's conditions, taken apart.
import { parseDuration } from '../../core/duration';
import { escapeRegExp, quote } from '../../core/text';
import { syntaxProblem } from '../../probes/sandbox/syntax';
import { refuse } from '../plan';

/** In the order in which Gatus looks for them, each with what it becomes if the sides are swapped. */
const OPERATORS = { '==': '==', '!=': '!=', '<=': '>=', '>=': '<=', '>': '<', '<': '>' } as const;
const SUBJECT = /^(?:(len|has)\((?=.*\)$))?\[([A-Z_]+)\](.*)$/is;

type Operator = keyof typeof OPERATORS;

export interface Condition {
  /** Such as STATUS. */
  placeholder: string;
  /** What follows [BODY], such as ".a.b[0]". */
  path: string;
  wrapper?: string;
  operator: Operator;
  value: string;
}

function subjectOf(text: string): Omit<Condition, 'operator' | 'value'> | undefined {
  const [, wrapper, placeholder, rest = ''] = SUBJECT.exec(text) ?? [];
  return placeholder
    ? { wrapper, placeholder: placeholder.toUpperCase(), path: wrapper ? rest.slice(0, -1) : rest }
    : undefined;
}

/** Nothing, unless it compares one placeholder with one value. */
export function parseCondition(text: string): Condition | undefined {
  const operator = (Object.keys(OPERATORS) as Operator[]).find((each) => text.includes(` ${each} `));
  if (!operator || text.length > 2000) return undefined;
  const [left = '', right = ''] = text.split(` ${operator} `).map((side) => side.trim());
  const [first, second] = [subjectOf(left), subjectOf(right)];
  if (first) return second ? undefined : { ...first, operator, value: right };
  return second && { ...second, operator: OPERATORS[operator], value: left };
}

function argumentOf(name: 'pat' | 'any', value: string): string | undefined {
  return value.startsWith(`${name}(`) && value.endsWith(')') ? value.slice(name.length + 1, -1) : undefined;
}

/** The values of which one must be seen, unless it is a pattern. */
export function choicesOf(value: string): string[] | undefined {
  if (argumentOf('pat', value) !== undefined) return undefined;
  return (
    argumentOf('any', value)
      ?.split(',')
      .map((choice) => choice.trim()) ?? [value]
  );
}

/** The text of a pattern such as pat(*text*). */
export function containedText(value: string): string | undefined {
  return /^pat\(\*([^*?[\\]+)\*\)$/s.exec(value)?.[1];
}

/** A number, or a time as milliseconds. */
export function boundOf(value: string): number | undefined {
  return value !== '' && Number.isFinite(Number(value)) ? Number(value) : parseDuration(value);
}

/** A regular expression for the whole of a text that equals `value`, as Gatus compares. */
export function expressionFor(value: string): string {
  const glob = argumentOf('pat', value);
  if (glob === undefined) return `(?:${choicesOf(value)?.map(escapeRegExp).join('|')})`;
  return glob.replace(/\*+|\\.|\[[^\]]+\]|[^]/g, (part) => {
    if (part.startsWith('*')) return '[^]*';
    if (part === '?') return '[^]';
    return part.length > 2 ? part : escapeRegExp(part.slice(-1));
  });
}

/** A test for values that are known beforehand and short, such as all status codes. */
export function matcherOf({ operator, value }: Condition): (seen: number) => boolean {
  if (operator !== '==' && operator !== '!=') {
    const bound = boundOf(value) ?? 0;
    return (seen) =>
      ({ '<': seen < bound, '<=': seen <= bound, '>': seen > bound, '>=': seen >= bound })[operator];
  }
  const source = `^${expressionFor(value)}$`;
  if (syntaxProblem('pattern', source)) refuse(`${quote(value)} is not a valid pattern`);
  const pattern = new RegExp(source);
  return (seen) => pattern.test(String(seen)) === (operator === '==');
}
