// An export shows each secret as a numbered mark. Adding or removing a secret renumbers the stored ones, so the marks
// in an older file would point at the wrong secrets. They are therefore matched by the name in front of them.
import type { Field } from '../../core/fields';
import { HIDDEN, listSecrets, maskSecrets } from '../../core/secrets';
import type { Settings } from '../things/kind';

const MARKS = new RegExp(`${HIDDEN}(\\d+)•`, 'g');
const LOOK_BACK = 120;

/** The numbers of the secrets, by the name of the field, header or parameter that each is the value of. */
function numbersByName(fields: Field[], settings: Settings): Map<string, number[]> {
  const text = JSON.stringify(maskSecrets(fields, settings));
  const numbers = new Map<string, number[]>();
  for (const { index, 1: number } of text.matchAll(MARKS)) {
    const words = text.slice(Math.max(0, index - LOOK_BACK), index).match(/[\w.-]+/g);
    const name = words?.at(-1)?.toLowerCase() ?? '';
    numbers.set(name, [...(numbers.get(name) ?? []), Number(number)]);
  }
  return numbers;
}

/** Gives each mark in `entry` the number that its secret has in `stored` now, or 0 if it has none. */
export function renumberMarks(fields: Field[], entry: Settings, stored: Settings): Settings {
  const text = JSON.stringify(entry);
  if (!text.includes(HIDDEN)) return entry;
  const given = listSecrets(fields, entry).map((secret) => Number([...secret.matchAll(MARKS)][0]?.[1]));
  const storedNumbers = numbersByName(fields, stored);
  const renumbered = new Map<number, number>();
  for (const [name, positions] of numbersByName(fields, entry)) {
    const candidates = storedNumbers.get(name) ?? [];
    const marks = positions.map((position) => given[position - 1] ?? NaN);
    // The same count but other numbers means that this file was applied last and shifted them, so match by position.
    const isInOrder = marks.length === candidates.length && !marks.every((mark) => candidates.includes(mark));
    marks.forEach((mark, index) => {
      const own = candidates.includes(mark) ? mark : 0;
      renumbered.set(mark, isInOrder ? (candidates[index] ?? 0) : own);
    });
  }
  return JSON.parse(
    text.replace(MARKS, (_mark, number: string) => `${HIDDEN}${renumbered.get(Number(number)) ?? 0}•`),
  ) as Settings;
}
