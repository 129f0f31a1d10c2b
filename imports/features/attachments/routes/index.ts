// The routes that move the bytes of attachments. Each passes the same gate as a method.
import type { Router } from 'express';
import { z } from 'zod';
import { byId, found, nothing } from '../../../api/arguments';
import type { Services } from '../../../api/services';
import { wholeNumber } from '../../../core/values';
import { bodyOf, guarded } from '../../../http/guarded';
import { bearerOf, refuseOthers } from '../../../http/request';
import { MAX_NAME_LENGTH } from '../commit';
import { ownerFields, ownerOf } from '../owners';
import { findAttachment } from '../store';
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
  const cookie = guarded(services, 'attachments.cookie', {
    role,
    schema: nothing,
    readOnly: true,
    run: (_, context, request, response) => setDownloadCookie(response, bearerOf(request) ?? '', context),
  });
  const file = guarded(services, 'attachments.download', {
    role,
    schema: download,
    readOnly: true,
    tokenOf: (request) => bearerOf(request) ?? tokenOfCookie(request, services),
    async run({ _id, ...choice }, context, request, response) {
      const document = found(await findAttachment(context, { _id }), 'attachment').get();
      await sendFile(request, response, document, choice, context);
    },
  });
  router.post('/api/attachments/cookie', cookie);
  router.get('/api/attachments/:_id', file);
}

function serveUploads(router: Router, services: Services): void {
  const role = services.attachments.permissions.upload;
  const whole = guarded(services, 'attachments.upload', {
    role,
    schema: newFile,
    run({ name, ...fields }, context, request) {
      const size = Number(request.get('content-length') ?? 0);
      return uploadWhole(context, { owner: ownerOf(fields), name, size }, bodyOf(request));
    },
  });
  const start = guarded(services, 'uploads.start', {
    role,
    schema: newUpload,
    run: ({ name, size, ...fields }, context) => startUpload(context, { owner: ownerOf(fields), name, size }),
  });
  const part = guarded(services, 'uploads.continue', {
    role,
    unaudited: true,
    schema: nextPart,
    run: ({ _id, offset }, context, request) => continueUpload(context, _id, offset, bodyOf(request)),
  });
  const progress = guarded(services, 'uploads.progress', {
    role,
    schema: byId,
    readOnly: true,
    run: ({ _id }, context) => progressOf(context, _id),
  });
  const cancel = guarded(services, 'uploads.cancel', {
    role,
    schema: byId,
    run: ({ _id }, context) => cancelUpload(context, _id),
  });
  router.post('/api/attachments', whole);
  router.post('/api/uploads', start);
  router.route('/api/uploads/:_id').put(part).get(progress).delete(cancel);
}

export function serveAttachments(router: Router, services: Services): void {
  serveDownloads(router, services);
  serveUploads(router, services);
  const advice = 'Use POST /api/attachments, GET /api/attachments/ID or POST /api/uploads';
  router.use(['/api/attachments', '/api/uploads'], refuseOthers(services, advice));
}
