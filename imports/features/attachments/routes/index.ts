// The routes that move the bytes of attachments. Each passes the same gate as a method.
import type { ErrorRequestHandler, Request, Router } from 'express';
import { z } from 'zod';
import { byId, found, nothing } from '../../../api/arguments';
import { method, type Method } from '../../../api/definition';
import type { Services } from '../../../api/services';
import { Refusal } from '../../../core/errors';
import { wholeNumber } from '../../../core/values';
import { bodyOf, guarded } from '../../../http/guarded';
import { bearerOf, jsonRoute } from '../../../http/request';
import { ownerFields, ownerOf } from '../owners';
import { MAX_NAME_LENGTH } from '../store';
import { cancelUpload, continueUpload, progressOf, startUpload, uploadWhole } from '../uploads';
import { setDownloadCookie, tokenOfCookie } from './cookie';
import { sendFile } from './download';

const bytes = wholeNumber(0, Number.MAX_SAFE_INTEGER);
const newFile = ownerFields.extend({ name: z.string().trim().min(1).max(MAX_NAME_LENGTH) });
const download = byId.extend({
  version: z.enum(['original', 'thumbnail']).default('original'),
  download: z.stringbool().default(false),
});
const newUpload = newFile.extend({ size: bytes });
const nextPart = byId.extend({ offset: bytes });

/** For the description of the API. */
export const ATTACHMENT_ARGUMENTS = { byId, download, newFile, newUpload, part: nextPart };

function serveDownloads(router: Router, services: Services): void {
  const role = services.attachments.permissions.download;
  router.post(
    '/api/attachments/cookie',
    guarded(services, 'attachments.cookie', (request, response) =>
      method({
        role,
        schema: nothing,
        readOnly: true,
        run: (_nothing, context) => setDownloadCookie(response, bearerOf(request) ?? '', context),
      }),
    ),
  );
  router.get(
    '/api/attachments/:_id',
    guarded(
      services,
      'attachments.download',
      (request, response) =>
        method({
          role,
          schema: download,
          readOnly: true,
          async run({ _id, ...choice }, context) {
            const document = found(await context.store.attachments.findOne({ _id }), 'attachment');
            await sendFile(request, response, document, choice, context);
          },
        }),
      (request) => bearerOf(request) ?? tokenOfCookie(request, services),
    ),
  );
}

function serveUploads(router: Router, services: Services): void {
  const role = services.attachments.permissions.upload;
  const whole = (request: Request): Method =>
    method({
      role,
      schema: newFile,
      run({ name, ...fields }, context) {
        const size = Number(request.get('content-length') ?? 0);
        return uploadWhole(context, { owner: ownerOf(fields), name, size }, bodyOf(request));
      },
    });
  const start = method({
    role,
    schema: newUpload,
    run: ({ name, size, ...fields }, context) => startUpload(context, { owner: ownerOf(fields), name, size }),
  });
  const part = (request: Request): Method =>
    method({
      role,
      unaudited: true,
      schema: nextPart,
      run: ({ _id, offset }, context) => continueUpload(context, _id, offset, bodyOf(request)),
    });
  const progress = method({
    role,
    schema: byId,
    readOnly: true,
    run: ({ _id }, context) => progressOf(context, _id),
  });
  const cancel = method({ role, schema: byId, run: ({ _id }, context) => cancelUpload(context, _id) });

  router.post('/api/attachments', guarded(services, 'attachments.upload', whole));
  router.post(
    '/api/uploads',
    guarded(services, 'uploads.start', () => start),
  );
  router
    .route('/api/uploads/:_id')
    .put(guarded(services, 'uploads.continue', part))
    .get(guarded(services, 'uploads.progress', () => progress))
    .delete(guarded(services, 'uploads.cancel', () => cancel));
}

export function serveAttachments(router: Router, services: Services): void {
  serveDownloads(router, services);
  serveUploads(router, services);
  const misdirected = jsonRoute(services, async () => {
    throw new Refusal('not-found', 'Use POST /api/attachments, GET /api/attachments/ID or POST /api/uploads');
  });
  const undecodable: ErrorRequestHandler = (_error, request, response, next) =>
    misdirected(request, response, next);
  // Without these, a wrong verb would get the web page, and an id with a broken escape Express's error page.
  router.use(['/api/attachments', '/api/uploads'], misdirected, undecodable);
}
