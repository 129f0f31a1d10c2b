import { escapeHtml, oneLine } from '../../core/text';
import type { RequestConfig } from '../http/schema';

const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g;

export function placeholdersIn(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name);
}

function escapeFor({ body = '', headers = {} }: RequestConfig): (value: string) => string {
  const [, type = ''] = Object.entries(headers).find(([name]) => name.toLowerCase() === 'content-type') ?? [];
  if (type ? type.includes('json') : /^\s*(\[|\{(?!\{))/.test(body))
    return (value) => JSON.stringify(value).slice(1, -1);
  if (type ? type.includes('xml') : /^\s*</.test(body)) return escapeHtml;
  return (type ? type.includes('urlencoded') : /^[^\s=&]+=/.test(body)) ? encode : (value) => value;
}

/** Half a surrogate pair, which JSON can carry, would make `encodeURIComponent` throw. */
function encode(value: string): string {
  return encodeURIComponent(Buffer.from(value).toString());
}

/** Puts carried values in place of `{{name}}`, each escaped for where it lands. */
export function fillRequest<Request extends RequestConfig>(
  request: Request,
  values: Map<string, string>,
): Request {
  const fill = (text: string, escape: (value: string) => string): string =>
    text.replace(PLACEHOLDER, (_, name: string) => escape(values.get(name) ?? ''));
  const headers = Object.entries(request.headers ?? {}).map(
    ([name, text]) => [name, fill(text, oneLine)] as const,
  );
  return {
    ...request,
    url: fill(request.url, encode),
    headers: Object.fromEntries(headers),
    body: request.body && fill(request.body, escapeFor(request)),
  };
}
