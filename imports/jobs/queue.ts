// Durable queues. An item stays stored while it is tried, under a claim that runs out if its server dies.
import type { Document, Filter, UpdateFilter } from 'mongodb';
import { HOUR, SECOND } from '../core/duration';
import type { Queued } from '../db/documents';
import { newId } from '../db/ids';
import type { Repository } from '../db/repository';

export interface QueueRules {
  /** The field that holds the item, where it is not the document itself. */
  field?: string;
  /** Longer than an attempt can take, unless the claim is renewed. */
  claimMs: number;
  /** The pause after a failure doubles from the first to the longest. */
  firstPauseMs: number;
  maxPauseMs: number;
  maxAttempts?: number;
}

/** About a day of trying. The limit is a count, not a deadline, so that Perseid's own downtime uses none of it. */
export const MAIL_RETRIES = { firstPauseMs: 5 * SECOND, maxPauseMs: HOUR, maxAttempts: 34 };

/** One server's sole right to make an attempt at an item. */
export class Claim<Stored extends Document> {
  /** The item was deleted, or another server has taken it over. */
  isLost = false;
  private readonly item: Queued;
  private readonly prefix: string;

  private constructor(
    private readonly repository: Repository<Document>,
    private readonly rules: QueueRules,
    readonly document: Stored,
  ) {
    this.item = (rules.field ? document[rules.field] : document) as Queued;
    this.prefix = rules.field ? `${rules.field}.` : '';
  }

  /** Claims the item that has been due the longest, or the one that `filter` names, and counts an attempt. */
  static async take<Stored extends Document>(
    queue: Repository<Stored>,
    rules: QueueRules,
    now: Date,
    { filter, update }: { filter?: Filter<Stored>; update?: UpdateFilter<Stored> } = {},
  ): Promise<Claim<Stored> | undefined> {
    const repository = queue as unknown as Repository<Document>;
    const at = (name: keyof Queued): string => (rules.field ? `${rules.field}.${name}` : name);
    const claimed = { [at('dueAt')]: new Date(now.getTime() + rules.claimMs), [at('claim')]: newId() };
    const document = await repository.findOneAndUpdate(
      (filter as Document | undefined) ?? { [at('dueAt')]: { $lte: now } },
      { ...(update as Document), $set: { ...update?.$set, ...claimed }, $inc: { [at('attempts')]: 1 } },
      { sort: { [at('dueAt')]: 1 }, returnDocument: 'after' },
    );
    return document ? new Claim(repository, rules, document as unknown as Stored) : undefined;
  }

  async renew(now: Date, fields: Partial<Stored>): Promise<void> {
    await this.write({
      $set: { ...fields, [`${this.prefix}dueAt`]: new Date(now.getTime() + this.rules.claimMs) },
    });
  }

  /** When to try again after this attempt has failed. Nothing means that it is time to give up. */
  retryAt(now: Date, { atLeastMs = 0, deadline = Infinity } = {}): Date | undefined {
    const { firstPauseMs, maxPauseMs, maxAttempts = Infinity } = this.rules;
    const { attempts } = this.item;
    if (attempts >= maxAttempts || now.getTime() >= deadline) return undefined;
    const pause = Math.max(atLeastMs, Math.min(firstPauseMs * 2 ** (attempts - 1), maxPauseMs));
    return new Date(Math.min(now.getTime() + pause, deadline));
  }

  /** Gives the claim up with a last write, which does nothing if the claim is lost. */
  async end(update: UpdateFilter<Stored>): Promise<void> {
    await this.write({ ...update, $unset: { ...update.$unset, [`${this.prefix}claim`]: true } });
  }

  private async write(update: Document): Promise<void> {
    const held = { _id: this.document._id as never, [`${this.prefix}claim`]: this.item.claim };
    if ((await this.repository.updateOne(held, update)).matchedCount === 0) this.isLost = true;
  }
}
