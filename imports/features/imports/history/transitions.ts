import type { AnyBulkWriteOperation } from 'mongodb';
import type { Period } from '../../../core/uptime';
import type { TransitionDocument } from '../../../db/documents';
import type { Store } from '../../../db/store';
import { FIRST_IMPORTED, importedId } from '../../../engine/history/changes';
import type { Portion, StateChange } from '../../../importers/history';

const PER_WRITE = 500;

/**
 * Writes the states of one monitor's imported history. An imported state holds whether Perseid ran or not,
 * so a last transition to unknown must end them. Each write moves that one forward.
 */
export class TransitionWriter {
  private waiting: StateChange[] = [];
  private knownUntil = 0;

  constructor(
    private readonly store: Store,
    private readonly monitorId: string,
    private readonly missing: Period,
  ) {}

  async add({ changes, knownUntil }: Portion): Promise<void> {
    this.knownUntil = knownUntil;
    for (const change of changes.filter(({ at }) => at < this.missing.to)) {
      // Changes before the missing range, or at one moment, collapse into the last of them.
      const at = Math.max(change.at, this.missing.from);
      if (this.waiting.at(-1)?.at === at) this.waiting.pop();
      this.waiting.push({ ...change, at });
    }
    if (this.waiting.length >= PER_WRITE) await this.finish();
  }

  async finish(): Promise<void> {
    const at = Math.min(Math.max(this.knownUntil, this.missing.from), this.missing.to);
    const end = this.replacement('end', { at, state: 'unknown', reason: 'The imported history ends here' });
    const changes = this.waiting.splice(0).map((change) => this.replacement(change.at, change));
    await this.store.transitions.bulkWrite([end, ...changes]);
    await this.store.monitors.updateOne({ _id: this.monitorId }, { $set: { packAt: 0 } });
  }

  private replacement(
    name: number | 'end',
    { at, state, reason }: StateChange,
  ): AnyBulkWriteOperation<TransitionDocument> {
    const sequence = FIRST_IMPORTED + at + (name === 'end' ? 1 : 0);
    const { monitorId } = this;
    const replacement = { monitorId, sequence, state, code: 'imported', reason, at: new Date(at) };
    return { replaceOne: { filter: { _id: importedId(monitorId, name) }, replacement, upsert: true } };
  }
}
