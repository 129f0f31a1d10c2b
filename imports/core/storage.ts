// Places outside the database where Perseid keeps files, as the settings name them.
import { z } from 'zod';
import { line, url } from './values';

const folder = z.strictObject({
  type: z.literal('folder'),
  // Each runtime has a working folder of its own, and Meteor's is replaced at every build.
  path: line(1000).regex(/^(\/|[A-Za-z]:[/\\]|\\\\)/, 'Must be an absolute path'),
});

const s3 = z.strictObject({
  type: z.literal('s3'),
  /** Without it, the bucket is at Amazon. */
  endpoint: url(['http', 'https']).optional(),
  region: line(64).default('us-east-1'),
  bucket: line(255).regex(/^[\w.-]+$/, 'Must be the name of a bucket, without slashes or spaces'),
  prefix: z
    .string()
    .max(500)
    .transform((text) => text.replace(/^\/+|\/+$/g, ''))
    .refine(
      (text) => text === '' || text.split('/').every((name) => /^(?!\.+$)[\w.-]+$/.test(name)),
      'Must be names of letters, digits, dots and dashes, with slashes between them',
    )
    .default(''),
  accessKeyId: line(200),
  secretAccessKey: line(500),
  /** Puts the bucket in the path, not in the host's name. It is the default with an `endpoint`. */
  forcePathStyle: z.boolean().optional(),
});

export const objectStore = z.discriminatedUnion('type', [folder, s3]);
export const fileStore = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('gridfs') }),
  folder,
  s3,
]);

export type S3Config = z.output<typeof s3>;
export type ObjectStoreConfig = z.output<typeof objectStore>;
export type FileStoreConfig = z.output<typeof fileStore>;

/** Names a place for people, and tells it from every other. It holds no secret. */
export function describeStore(config: FileStoreConfig): string {
  if (config.type === 'gridfs') return 'GridFS';
  if (config.type === 'folder') return `the folder ${config.path.replace(/(?<=.)[/\\]+$/, '')}`;
  const { bucket, prefix, endpoint } = config;
  const server = endpoint && new URL(endpoint);
  const at = server ? ` at ${server.origin}${server.pathname.replace(/\/$/, '')}` : '';
  return `s3://${bucket}${prefix && `/${prefix}`}${at}`;
}
