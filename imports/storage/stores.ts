// The stores that files lie in. The database keeps the settings of each, so a change of the settings strands no file.
import type { Db } from 'mongodb';
import { HIDDEN } from '../core/secrets';
import { describeStore, type FileStoreConfig, type ObjectStoreConfig } from '../core/storage';
import { sha256 } from '../db/ids';
import type { Store } from '../db/store';
import type { Driver } from './gridfs';
import { StoreError, type Objects } from './objects';
import { openObjects } from './open-objects';

export class Stores {
  /** The id of the store for new files. GridFS has none. */
  current?: string;
  private readonly opened = new Map<string, Objects>();

  constructor(
    readonly database: Db,
    readonly driver: Driver,
    private readonly store: Pick<Store, 'fileStores'>,
  ) {}

  /** For a server, whose settings name the store. */
  async choose(config: FileStoreConfig): Promise<void> {
    const { fileStores } = this.store;
    const _id = sha256(describeStore(config)).slice(0, 16);
    if (config.type !== 'gridfs')
      await fileStores.updateOne({ _id }, { $set: { config, isCurrent: true } }, { upsert: true });
    await fileStores.updateMany({ _id: { $ne: _id }, isCurrent: true }, { $unset: { isCurrent: true } });
    this.opened.delete(_id);
    this.current = config.type === 'gridfs' ? undefined : _id;
  }

  /** For a command, which uses the store of the server that started last. */
  async follow(): Promise<void> {
    this.current = (await this.store.fileStores.findOne({ isCurrent: true }))?._id;
  }

  /** Fails if the current store is out of reach. */
  async check(): Promise<void> {
    if (this.current) await (await this.objectsOf(this.current)).list('');
  }

  private async configOf(_id: string): Promise<ObjectStoreConfig> {
    const found = await this.store.fileStores.findOne({ _id });
    if (!found) throw new Error(`The database has no settings for the store ${_id}`);
    return found.config;
  }

  async describe(id: string | undefined): Promise<string> {
    return describeStore(id ? await this.configOf(id) : { type: 'gridfs' });
  }

  async objectsOf(id: string): Promise<Objects> {
    const known = this.opened.get(id);
    if (known) return known;
    const config = await this.configOf(id);
    if (config.type === 's3' && config.secretAccessKey === HIDDEN)
      throw new StoreError(
        config,
        'Its key went with a lost SECRETS_KEY. Start Perseid once with it as attachments.store.',
      );
    const objects = await openObjects(config);
    this.opened.set(id, objects);
    return objects;
  }
}
