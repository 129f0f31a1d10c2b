// Makes the backup that is due under a claim, and stores what came of it.
import type { UpdateFilter } from 'mongodb';
import { MINUTE, SECOND } from '../../core/duration';
import type { BackupResult, BackupsDocument, FailedBackup } from '../../db/documents/backups';
import { Loop } from '../../jobs/loop';
import { Claim } from '../../jobs/queue';
import { LOOPS } from '../../jobs/table';
import { failureAlert, recoveryAlert } from './alerts';
import { attemptBackup, reasonOf, type Made } from './attempt';
import type { BackupDeps } from './deps';

type Ending = UpdateFilter<BackupsDocument>;
type BackupClaim = Claim<BackupsDocument>;

export const QUEUE = { claimMs: 20 * SECOND, firstPauseMs: MINUTE, maxPauseMs: 4 * MINUTE, maxAttempts: 4 };
/**
 * Crashes count too, so a backup that brings the server down does not do so for ever. One more is allowed, because a
 * restored database holds the attempt that made its backup as one that was cut short.
 */
const MAX_STARTS = QUEUE.maxAttempts + 1;
const MAX_RECENT = 10;

function success(deps: BackupDeps, claim: BackupClaim, startedAt: Date, { removed, ...made }: Made): Ending {
  const { by, trouble, recent = [] } = claim.document;
  const result = { ...made, by, startedAt, finishedAt: deps.now() };
  const earlier = recent.map((each) =>
    'name' in each && removed.includes(each.name) ? { ...each, isRemoved: true } : each,
  );
  deps.log[made.warnings.length > 0 ? 'warn' : 'info'](
    { backup: made.name, bytes: made.bytes, warnings: made.warnings },
    'A backup was made and verified',
  );
  return {
    $set: {
      recent: [result, ...earlier].slice(0, MAX_RECENT),
      lastGoodAt: startedAt,
      outgoing: trouble && recoveryAlert(deps, trouble, result),
    },
    $unset: { dueAt: true, by: true, trouble: true },
  };
}

/** Like failures share an entry, so that retries do not push the good backups off the list. */
function withFailure(recent: BackupResult[], failed: Omit<FailedBackup, 'count'>): BackupResult[] {
  const [last, ...older] = recent;
  if (last && 'error' in last && last.error === failed.error)
    return [{ ...failed, count: last.count + 1 }, ...older];
  return [{ ...failed, count: 1 }, ...recent].slice(0, MAX_RECENT);
}

async function failure(
  deps: BackupDeps,
  claim: BackupClaim,
  startedAt: Date,
  error: string,
): Promise<Ending> {
  const [{ by, recent = [] }, finishedAt] = [claim.document, deps.now()];
  const dueAt = claim.retryAt(finishedAt);
  deps.log.error({ cause: error }, 'A backup failed');
  const alert = await failureAlert(deps, claim.document, error);
  return {
    $set: { recent: withFailure(recent, { by, startedAt, finishedAt, error }), dueAt, ...alert },
    ...(!dueAt && { $unset: { dueAt: true, by: true } }),
  };
}

async function attempt(deps: BackupDeps, claim: BackupClaim, interrupted: AbortSignal): Promise<Ending> {
  const startedAt = deps.now();
  if (claim.document.attempts > MAX_STARTS)
    return failure(deps, claim, startedAt, 'Perseid was interrupted again and again while making it');
  try {
    return success(deps, claim, startedAt, await attemptBackup(deps, interrupted));
  } catch (error) {
    if (!interrupted.aborted) return failure(deps, claim, startedAt, reasonOf(error));
    return { $set: { dueAt: deps.now() }, $inc: { attempts: -1 } };
  }
}

/** Says whether a backup was due. With `stopping`, one that is under way is put back for the next start. */
export async function makeIfDue(deps: BackupDeps, stopping: AbortSignal): Promise<boolean> {
  const { store, log, now } = deps;
  // An alert that has yet to reach the outbox would be overwritten by the next.
  const filter = { dueAt: { $lte: now() }, outgoing: { $exists: false } };
  const claim = await Claim.take(store.backups, QUEUE, now(), { filter });
  if (!claim) return false;
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  const renewing = new Loop(LOOPS.renewClaim, log, async () => {
    await claim.renew(now(), {});
    if (claim.isLost) interrupt();
  });
  renewing.wake();
  stopping.addEventListener('abort', interrupt);
  if (stopping.aborted) interrupt();
  const ending = await attempt(deps, claim, interruption.signal).finally(() => {
    stopping.removeEventListener('abort', interrupt);
    return renewing.stop();
  });
  await claim.end(ending);
  return true;
}
