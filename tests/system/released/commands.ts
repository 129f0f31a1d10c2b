// The commands of `perseid`, as its help describes them.
import assert from 'node:assert/strict';
import { perseid } from '../../support/cli';

/** The left column of a section, such as `-o, --output <file>`. Wrapped descriptions are indented further. */
function termsOf(help, heading) {
  const section = help.split('\n\n').find((paragraph) => paragraph.startsWith(`${heading}:`)) ?? '';
  return [...section.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, term]) => term);
}

/** `<name>` is `required`, `[name]` is `optional`, and `[names...]` is `optional list`. */
function kindOf(placeholder) {
  const kind = placeholder.startsWith('<') ? 'required' : 'optional';
  return placeholder.includes('...') ? `${kind} list` : kind;
}

const placeholdersOf = (text) => text.match(/<[^>]+>|\[[^\]]+\]/g) ?? [];

function flagsOf(help) {
  const terms = [...termsOf(help, 'Options'), ...termsOf(help, 'Global Options')];
  return Object.fromEntries(
    terms.flatMap((term) => {
      const [value] = placeholdersOf(term);
      const names = term.split(/[<[]/)[0].match(/-[\w-]+/g);
      return names.map((name) => [name, value ? kindOf(value) : 'none']);
    }),
  );
}

/** `{ 'perseid check': { arguments, flags } }`. With `wanted`, only the commands that it has are asked for their help. */
export async function describeCommands(wanted?, words = []) {
  const name = ['perseid', ...words].join(' ');
  if (wanted && !wanted[name]) return {};
  const { code, stdout: help, stderr } = await perseid([...words, '--help']);
  assert.equal(code, 0, stderr);
  const usage = placeholdersOf(help.split('\n')[0]).filter((each) => !/^\[(options|command)\]$/.test(each));
  const children = termsOf(help, 'Commands')
    .map((term) => term.split(/[ |]/)[0])
    .filter((child) => child !== 'help');
  const described = await Promise.all(children.map((child) => describeCommands(wanted, [...words, child])));
  return Object.assign({ [name]: { arguments: usage.map(kindOf), flags: flagsOf(help) } }, ...described);
}
