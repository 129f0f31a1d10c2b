import { pipeline } from 'node:stream/promises';
import contentDisposition from 'content-disposition';
import type { Request, Response } from 'express';
import type { Services } from '../../../api/services';
import { messageOf } from '../../../core/errors';
import { fileOf, type FileDocument, type FileVersion } from '../../../db/documents/attachments';

/** What browsers show by themselves. The rest is saved. */
const SHOWN = /^(image\/|video\/|text\/plain|application\/(pdf|json))/;
/** A CSP sandbox would break the browser's video and PDF viewers. These types cannot run scripts as a page. */
const NEEDS_VIEWER = /^(video\/|application\/pdf)/;

type ByteRange = { start: number; end: number } | 'whole' | 'outside';

interface Choice {
  version: keyof FileDocument['versions'];
  download: boolean;
}

function contentHeaders(
  name: string,
  { type, meta }: FileVersion,
  download: boolean,
): Record<string, string> {
  return {
    'content-type': meta.charset ? `${type}; charset=${meta.charset}` : type,
    'content-disposition': contentDisposition(name, {
      type: download || !SHOWN.test(type) ? 'attachment' : 'inline',
      // Clients disagree about Latin-1 in the plain parameter, so all but ASCII goes into the UTF-8 one.
      fallback: name.replace(/[^ -~]/gu, '_'),
    }),
    'content-security-policy': NEEDS_VIEWER.test(type)
      ? "script-src 'none'"
      : "sandbox; default-src 'none'; style-src 'unsafe-inline'",
    'x-content-type-options': 'nosniff',
    'cross-origin-resource-policy': 'same-origin',
  };
}

/** Not `request.fresh`, which ignores the tag beside the `Cache-Control: no-cache` that `fetch` adds to it. */
function isCached(request: Request, etag: string): boolean {
  const tags = request.get('if-none-match')?.split(',') ?? [];
  return tags.some((tag) => ['*', etag, `W/${etag}`].includes(tag.trim()));
}

/** The one range to send. Malformed, outdated and multiple ranges get the whole file, as RFC 9110 allows. */
function rangeOf(request: Request, size: number, etag: string): ByteRange {
  const header = request.get('range') ?? '';
  if (!header.startsWith('bytes=') || (request.get('if-range') ?? etag) !== etag) return 'whole';
  // Express's parser may refuse a suffix that is longer than the file.
  if (Number(/^bytes=-(\d+)$/.exec(header)?.[1]) > size) return 'whole';
  const ranges = request.range(size, { combine: true });
  if (ranges === -1) return 'outside';
  return (typeof ranges === 'object' && ranges.length === 1 && ranges[0]) || 'whole';
}

export async function sendFile(
  request: Request,
  response: Response,
  document: FileDocument,
  choice: Choice,
  { attachments, log }: Services,
): Promise<void> {
  const version = document.versions[choice.version] ?? document.versions.original;
  const { size, extension } = version;
  const file = fileOf(version);
  const etag = `"${file.id}"`;
  // `no-cache` has access checked on every use, and `no-transform` keeps Meteor from compressing a range.
  const common = { etag, 'accept-ranges': 'bytes', 'cache-control': 'private, no-cache, no-transform' };
  if (isCached(request, etag)) return void response.writeHead(304, common).end();

  const range = rangeOf(request, size, etag);
  if (range === 'outside') {
    response.status(416).set('content-range', `bytes */${size}`);
    return void response.json({ error: 'invalid', reason: `The file has ${size} bytes`, details: {} });
  }
  const { start, end } = range === 'whole' ? { start: 0, end: size - 1 } : range;
  const name = version === document.versions.original ? document.name : `${document.name}.${extension}`;
  const content = attachments.content.read(file, start, request.method === 'HEAD' ? start : end + 1);
  // Before the headers, so that a store which is out of reach gets an answer that says so.
  const first = await content.next();
  response.writeHead(range === 'whole' ? 200 : 206, {
    ...common,
    ...contentHeaders(name, version, choice.download),
    ...(range !== 'whole' && { 'content-range': `bytes ${start}-${end}/${size}` }),
    'content-length': end + 1 - start,
  });
  if (!first.done) response.write(first.value);
  // A failure cuts the connection, so a part of a file never passes for all of it.
  await pipeline(content, response).catch((error: unknown) => {
    if ((error as { code?: string }).code !== 'ERR_STREAM_PREMATURE_CLOSE')
      log.warn({ attachment: document._id, cause: messageOf(error) }, 'A download broke off');
  });
  // The pipeline leaves it open if the connection was gone before it began.
  await content.return(undefined);
}
