// What JSON would cost, found without parsing it: `JSON.parse` cannot be interrupted, and may take fifty times the
// text's size in memory. The text need not be valid.
import { Refusal } from './errors';

export const MAX_DEPTH = 32;
/** Of one list or object. It is as many as there can be monitors. */
const MAX_ENTRIES = 100_000;
export const MAX_VALUES_IN_ARGUMENT = 200_000;
export const MAX_VALUES_IN_FILE = 2_500_000;
const MAX_OUTLINE_LENGTH = 4096;

/** Calls `visit` for each bracket and comma outside a string, until it returns false. */
function walk(text: string, visit: (mark: 'open' | 'close' | 'comma', index: number) => boolean): void {
  let [inString, goesOn] = [false, true];
  for (let index = 0; goesOn && index < text.length; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') goesOn = visit('open', index);
    else if (character === ']' || character === '}') goesOn = visit('close', index);
    else if (character === ',') goesOn = visit('comma', index);
  }
}

function tooMany(subject: string, most: number, what: string): Refusal {
  return new Refusal('too-large', `${subject} has more than ${most.toLocaleString('en')} ${what}`);
}

/** The refusal of a text that is too deep or too wide, in which `subject` names it. */
export function excessOf(text: string, subject: string, maxValues: number): Refusal | undefined {
  const outerEntries: number[] = [];
  let [entries, values] = [0, 0];
  let excess: Refusal | undefined;
  walk(text, (mark) => {
    if (mark === 'close') {
      entries = outerEntries.pop() ?? 0;
      return true;
    }
    if (mark === 'open') outerEntries.push(entries);
    entries = mark === 'open' ? 1 : entries + 1;
    if (outerEntries.length > MAX_DEPTH)
      excess = new Refusal('invalid', `${subject} is nested more than ${MAX_DEPTH} levels deep`);
    else if (entries > MAX_ENTRIES) excess = tooMany(subject, MAX_ENTRIES, 'entries in one list or object');
    else if (++values > maxValues) excess = tooMany(subject, maxValues, 'values');
    return !excess;
  });
  return excess;
}

/** The members of an object, with null for each list and object among them. Empty if even that is long, or not JSON. */
export function outlineOf(text: string): Record<string, unknown> {
  let [outline, depth, keptFrom] = ['', 0, 0];
  walk(text, (mark, index) => {
    if (mark === 'open' && ++depth === 2) outline += `${text.slice(keptFrom, index)}null`;
    if (mark === 'close' && --depth === 1) keptFrom = index + 1;
    return outline.length <= MAX_OUTLINE_LENGTH;
  });
  outline += text.slice(keptFrom);
  try {
    return depth === 0 && outline.length <= MAX_OUTLINE_LENGTH ? { ...(JSON.parse(outline) as object) } : {};
  } catch {
    return {};
  }
}
