// ostrio:files on the server, with its own uploads, downloads and client code turned off.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Collection, Document, FindOptions } from 'mongodb';
import { only } from '../../only';

type File = { _id: string } & Document;
type Selector = string | Document;

interface Config {
  collection: { rawCollection(): Collection<File>; filesCollection?: unknown };
  disableUpload?: boolean;
  disableDownload?: boolean;
  permissions?: number;
  storagePath(options: Document): string;
  onAfterUpload(file: File): Promise<void>;
  onAfterRemove(files: File[]): Promise<boolean>;
}

function fields(type: unknown, names: string, rules = {}): Record<string, object> {
  return Object.fromEntries(names.split(' ').map((name) => [name, { type, ...rules }]));
}

const filterOf = (selector: Selector): Document =>
  typeof selector === 'string' ? { _id: selector } : selector;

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

  readonly _cookies = only('Cookies', { destroy: () => true });
  private readonly raw: Collection<File>;

  constructor(private readonly config: Config) {
    if (!config.disableUpload || !config.disableDownload)
      throw new Error("FilesCollection's own routes are not supplied by Perseid's standalone runtime");
    this.raw = config.collection.rawCollection();
    return (config.collection.filesCollection = only('FilesCollection', this));
  }

  /** Its document lacks the fields that the package derives from the others. */
  async writeAsync(content: Buffer, options: Document, runHook?: boolean): Promise<File> {
    const { name, meta = {}, userId = null, type = 'application/octet-stream' } = options;
    const _id = randomBytes(12).toString('hex');
    const original = { path: path.join(this.config.storagePath(options), _id), size: content.length, type };
    const file = { _id, name, meta, userId, ...original, versions: { original } };
    try {
      await fs.writeFile(original.path, content, { mode: this.config.permissions });
      await this.raw.insertOne(file, { ignoreUndefined: true });
      if (runHook) await this.config.onAfterUpload(file);
    } catch (reason) {
      throw Object.assign(new Error(`${String(reason)} [writeAsync]`), { error: 'writeAsync', reason });
    }
    return file;
  }

  find(selector: Selector, options?: FindOptions): { fetchAsync(): Promise<File[]> } {
    return only('FilesCursor', { fetchAsync: () => this.raw.find(filterOf(selector), options).toArray() });
  }

  async findOneAsync(selector: Selector, options?: FindOptions): Promise<object | null> {
    const file = await this.raw.findOne(filterOf(selector), options);
    if (!file) return null;
    const cursor: object = only('FileCursor', {
      ...file,
      get: () => file,
      link: (version = 'original') => this.link(file, version),
      removeAsync: () => this.removeAsync(file._id).then(() => cursor),
    });
    return cursor;
  }

  countDocuments(selector: Selector, options?: FindOptions): Promise<number> {
    return this.raw.countDocuments(filterOf(selector), options);
  }

  async removeAsync(selector: Selector): Promise<number> {
    const files = await this.find(selector).fetchAsync();
    if (files.length === 0) return 0;
    await this.raw.deleteMany(filterOf(selector));
    if (!(await this.config.onAfterRemove(files)))
      throw new Error("Removing local files is not supplied by Perseid's standalone runtime");
    return files.length;
  }

  link(_file: File, _version: string): string {
    throw new Error("FilesCollection's own links are not supplied by Perseid's standalone runtime");
  }
}

export const FilesCollection = only('FilesCollection', ClosedFilesCollection);
