// What each server says of itself, for the dashboard. All times are the database's, so no two clocks are compared.
import { DAY, SECOND } from '../../core/duration';
import type { ServerDocument, ServerRole, Vitals } from '../../db/documents/cluster';
import { newId } from '../../db/ids';
import type { Store } from '../../db/store';

const SILENT_AFTER_MS = 7 * SECOND;

export interface Server extends ServerDocument {
  silent: boolean;
}

export class Roster {
  readonly id = newId();
  /** As of the last report. */
  servers: Server[] = [];
  private readonly startedAt = new Date();
  private leaving = false;

  constructor(
    private readonly store: Store,
    readonly name: string,
    readonly role: ServerRole,
  ) {}

  /** The ids of those that take work, in the same order for all. */
  workers(): string[] {
    return this.servers
      .filter(({ role, silent, leaving }) => role !== 'web' && !silent && !leaving)
      .map(({ _id }) => _id);
  }

  /** The other servers that are there, of any role. */
  others(): Server[] {
    return this.servers.filter(({ _id, silent }) => _id !== this.id && !silent);
  }

  async report(vitals: Vitals): Promise<void> {
    const { id: _id, name, role, startedAt, leaving } = this;
    await this.store.servers.updateOne(
      { _id },
      { $set: { name, role, startedAt, leaving, vitals, relaysStirs: true }, $currentDate: { seenAt: true } },
      { upsert: true },
    );
    const all = await this.store.servers.find({}, { sort: { _id: 1 } }).toArray();
    const now = all.find((server) => server._id === _id)?.seenAt.getTime() ?? Date.now();
    const silenceOf = ({ seenAt }: ServerDocument): number => Math.abs(now - seenAt.getTime());
    const isGone = (server: ServerDocument): boolean =>
      silenceOf(server) > DAY || (server.name === name && server.seenAt < startedAt && server._id !== _id);
    const gone = all.filter(isGone).map((server) => server._id);
    this.servers = all
      .filter((server) => !isGone(server))
      .map((server) => ({ ...server, silent: silenceOf(server) > SILENT_AFTER_MS }));
    if (gone.length > 0) await this.store.servers.deleteMany({ _id: { $in: gone } });
  }

  async announceLeaving(): Promise<void> {
    this.leaving = true;
    this.servers = this.servers.map((each) => (each._id === this.id ? { ...each, leaving: true } : each));
    await this.store.servers.updateOne({ _id: this.id }, { $set: { leaving: true } }).catch(() => {});
    this.store.signals.wake();
  }

  async remove(): Promise<void> {
    await this.store.servers.deleteOne({ _id: this.id });
  }
}
