import { printParseErrorCode, visit } from 'jsonc-parser';
import { refuse } from './plan';

export const MAX_DEPTH = 32;

export function nestsTooDeep(text: string): boolean {
  let [depth, inString] = [0, false];
  for (let index = 0; index < text.length && depth <= MAX_DEPTH; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > MAX_DEPTH;
}

/** `JSON.parse` names no line, and its message quotes the text, which may be a secret. */
export function parseJson(text: string, name: string): unknown {
  if (nestsTooDeep(text)) refuse(`${name} is nested more than ${MAX_DEPTH} levels deep`);
  try {
    return JSON.parse(text);
  } catch {
    const onError = (code: number, _offset: number, _length: number, line: number): never => {
      const problem = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
      refuse(`${name}, line ${line + 1}: this is not valid JSON (${problem.toLowerCase()})`);
    };
    visit(text, { onError }, { disallowComments: true });
    return refuse(`${name} is not valid JSON`);
  }
}
