// The whole document of a file, as ostrio:files describes it.
import { FilesCollection } from 'meteor/ostrio:files';
import SimpleSchema from 'simpl-schema';
import type { FileDocument } from '../../db/documents/attachments';
import type { FileRules } from './files';

/** The package creates its folder as it starts. This one exists already, and nothing is written to it. */
export const STORAGE_PATH = '.';

function derivedFields({ type, versions: { original } }: FileDocument, bucket: string): object {
  return {
    path: original.path,
    extension: original.extension,
    ext: original.extension,
    extensionWithDot: `.${original.extension}`,
    mime: type,
    'mime-type': type,
    isImage: type.startsWith('image/'),
    isVideo: type.startsWith('video/'),
    isAudio: type.startsWith('audio/'),
    isText: type.startsWith('text/'),
    isJSON: type === 'application/json',
    isPDF: type === 'application/pdf',
    public: false,
    _storagePath: STORAGE_PATH,
    _downloadRoute: '/api',
    _collectionName: bucket,
  };
}

/** Gives a function that adds the fields which ostrio:files derives from the others, and validates the whole. */
export function completerFor(rules: FileRules): (document: FileDocument) => FileDocument {
  const schema = new SimpleSchema({
    ...FilesCollection.schema,
    size: { type: SimpleSchema.Integer, min: 0, max: rules.maxBytes },
    type: { type: String, allowedValues: Object.values(rules.allowedTypes).flat() },
  });
  return (document) => {
    const whole = { ...document, ...derivedFields(document, rules.bucket) };
    schema.validate(whole);
    return whole;
  };
}
