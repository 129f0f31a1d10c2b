import type { UpdateFilter } from 'mongodb';
import { SECOND } from '../../core/duration';
import { newId } from '../../db/ids';
import { Loop } from '../../jobs/loop';
import type { ReportDocument } from '../../db/documents/reports';
import type { ReportDeps } from './deps';

/** If its server dies, a report is due again after this. */
export const CLAIM_MS = 20 * SECOND;
const RENEW_EVERY_MS = SECOND / 2;

/** One server's sole right to make a report. Renewing it also publishes the progress. */
export class Claim {
  progress = 0;
  /** The report was deleted, or another server has taken it over. */
  isLost = false;
  private readonly renewing: Loop;

  private constructor(
    private readonly deps: ReportDeps,
    readonly report: ReportDocument,
  ) {
    this.renewing = new Loop('Renewing the claim on a report', RENEW_EVERY_MS, deps.log, () => this.renew());
    this.renewing.wake();
  }

  /** Claims the report that has been due the longest, if any is. */
  static async next(deps: ReportDeps): Promise<Claim | undefined> {
    const now = deps.now();
    const report = await deps.store.reports.findOneAndUpdate(
      { dueAt: { $lte: now } },
      {
        $set: { state: 'running', claim: newId(), dueAt: new Date(now.getTime() + CLAIM_MS), progress: 0 },
        $inc: { attempts: 1 },
      },
      { sort: { dueAt: 1 }, returnDocument: 'after' },
    );
    return report ? new Claim(deps, report) : undefined;
  }

  async renew(): Promise<void> {
    const dueAt = new Date(this.deps.now().getTime() + CLAIM_MS);
    await this.write({ $set: { dueAt, progress: this.progress } });
  }

  /** Gives up the claim with a last write, which does nothing if the claim is lost. */
  async end(update: UpdateFilter<ReportDocument>): Promise<void> {
    await this.renewing.stop();
    await this.write({ ...update, $unset: { ...update.$unset, claim: true } });
  }

  private async write(update: UpdateFilter<ReportDocument>): Promise<void> {
    const { _id, claim } = this.report;
    const { matchedCount } = await this.deps.store.reports.updateOne({ _id, claim }, update);
    if (matchedCount === 0) this.isLost = true;
  }
}
