import type { Router } from 'express';
import { byId } from '../../api/arguments';
import type { Services } from '../../api/services';
import { wholeNumber } from '../../core/values';
import { bodyOf, guarded } from '../../http/guarded';
import { MAX_FILES } from '../../importers';
import { sweepScratch } from '../../importers/scratch';
import { findUpload, receivePart } from './uploads';

export const importPart = byId.extend({
  file: wholeNumber(0, MAX_FILES).default(0),
  offset: wholeNumber(0, Number.MAX_SAFE_INTEGER).default(0),
});

/** The bytes of the files that `imports.start` has announced, whole or in parts. */
export function serveImports(router: Router, services: Services): void {
  sweepScratch();
  const part = guarded(services, 'imports.upload', {
    role: 'admin',
    readOnly: true,
    perMinute: 60_000,
    schema: importPart,
    run: async ({ _id, file, offset }, context, request) =>
      receivePart(context, await findUpload(context, _id), file, offset, bodyOf(request)),
  });
  router.put('/api/imports/:_id', part);
}
