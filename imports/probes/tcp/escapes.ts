const ESCAPES: Record<string, string> = { r: '\r', n: '\n', t: '\t', '\\': '\\' };

/** Text as UTF-8, with escapes for the bytes that a form cannot hold. Any other backslash stays. */
export function toBytes(text: string): Buffer {
  const oneCharacterPerByte = Buffer.from(text).toString('latin1');
  const unescaped = oneCharacterPerByte.replace(
    /\\(x[\da-fA-F]{2}|[rnt\\])/g,
    (_, escape: string) => ESCAPES[escape] ?? String.fromCharCode(parseInt(escape.slice(1), 16)),
  );
  return Buffer.from(unescaped, 'latin1');
}
