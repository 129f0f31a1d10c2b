import jsonata from 'jsonata';
import { messageOf } from '../../core/errors';
import type { Job } from './lane';

/** What is wrong with how a pattern or an expression is written, if anything. Nothing is run. */
export function syntaxProblem(language: Job['language'], source: string): string | undefined {
  try {
    if (language === 'pattern') new RegExp(source);
    else jsonata(source);
    return undefined;
  } catch (error) {
    if (language === 'pattern')
      return `Is not a valid regular expression: ${messageOf(error).split(': ').at(-1)}`;
    return `Is not valid JSONata: ${(error as { message: string }).message}`;
  }
}
