// ostrio:files with its uploads, downloads and client code turned off: a collection, and the schema of its documents.
import { only } from '../../only';

function fields(type: unknown, names: string, rules = {}): Record<string, object> {
  return Object.fromEntries(names.split(' ').map((name) => [name, { type, ...rules }]));
}

class ClosedFilesCollection {
  static readonly schema = {
    ...fields(String, '_id name type path _storagePath _downloadRoute _collectionName'),
    ...fields(String, 'extension ext extensionWithDot mime mime-type userId', { optional: true }),
    ...fields(Boolean, 'isVideo isAudio isImage isText isJSON isPDF'),
    size: { type: Number },
    public: { type: Boolean, optional: true },
    updatedAt: { type: Date, optional: true },
    meta: { type: Object, blackbox: true, optional: true },
    versions: { type: Object, blackbox: true },
  };

  readonly collection: unknown;
  readonly _cookies = only('Cookies', { destroy: () => true });

  constructor({ collection, disableUpload, disableDownload }: Record<string, unknown>) {
    if (!disableUpload || !disableDownload)
      throw new Error("FilesCollection's own routes are not supplied by Perseid's standalone runtime");
    this.collection = collection;
    return only('FilesCollection', this);
  }
}

export const FilesCollection = only('FilesCollection', ClosedFilesCollection);
