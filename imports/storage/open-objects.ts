import type { ObjectStoreConfig } from '../core/storage';
import { Folder } from './folder';
import type { Objects } from './objects';

/** It touches nothing yet. The library for S3 is loaded only by those who use it. */
export async function openObjects(config: ObjectStoreConfig): Promise<Objects> {
  if (config.type === 'folder') return new Folder(config);
  const { S3 } = await import('./s3');
  return new S3(config);
}
