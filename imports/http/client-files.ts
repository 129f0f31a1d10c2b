// Meteor would gzip a script anew for each request, a piece in each turn of an event loop that is busy with checks.
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { RequestHandler } from 'express';
import { WebAppInternals } from 'meteor/webapp';
import { oncePer } from '../core/memo';

/** A file with its hash in its name never changes. */
const HASHED = /[0-9a-f]{16}\.(js|css)$/;
/** Larger than any of the files, so that zlib returns to the event loop only once. */
const CHUNK_BYTES = 1024 * 1024;

const zipped = oncePer(async ({ content, absolutePath = '' }: WebAppInternals.StaticFile) =>
  promisify(gzip)(content ?? (await readFile(absolutePath)), { chunkSize: CHUNK_BYTES }),
);

/** Answers for the client's scripts and styles from memory. All else is left to the runtime. */
export function serveClientFiles(rootUrl: string): RequestHandler {
  const prefix = new URL(rootUrl).pathname.replace(/\/$/, '');
  return async (request, response, next) => {
    const [path = ''] = request.originalUrl.split('?');
    if (request.method !== 'GET' || !HASHED.test(path) || !path.startsWith(prefix)) return next();
    const file = WebAppInternals.staticFilesByArch['web.browser']?.[path.slice(prefix.length)];
    const body = file && request.acceptsEncodings('gzip') && (await zipped(file).catch(() => undefined));
    if (!body) return next();
    response
      .type(extname(path))
      .vary('accept-encoding')
      .set({ 'cache-control': 'public, max-age=31536000, immutable', 'content-encoding': 'gzip' })
      .end(body);
  };
}
