import { authorOf, recordAudit } from '../../api/audit/record';
import type { Context } from '../../api/definition';
import { toRefusal } from '../../api/gate';
import type { Services } from '../../api/services';
import { countsOf, describeCounts, describeHistory } from '../../core/imports';
import { readSource } from '../../importers';
import type { Plan, SourceFile } from '../../importers/plan';
import { previewOf, type Preview } from '../../importers/preview';
import { removeScratch } from '../../importers/scratch';
import { createMutex } from '../../jobs/mutex';
import { reconcile, type Existing } from './reconcile';
import { completeFiles, type Upload } from './uploads';
import { writePlan } from './write';

/** Two imports of one file at once would each find its monitors missing. */
const oneImportAtATime = createMutex();

interface RunOptions {
  encoding?: string;
  paused: boolean;
}

/** Reads the files, and compares them with the database as it is now. */
export async function withPlan(
  services: Services,
  files: SourceFile[],
  encoding: string | undefined,
  work?: (plan: Plan, existing: Existing) => Promise<void>,
): Promise<Preview> {
  const plan = await readSource(files, encoding);
  try {
    const existing = await reconcile(services, plan);
    await work?.(plan, existing);
    return previewOf(plan, existing);
  } finally {
    plan.close();
  }
}

function audit(context: Context, { _id, files }: Upload, result?: Preview, reason?: string): Promise<void> {
  const outcome = {
    format: result?.format,
    added: result && (describeCounts(countsOf(result)) || 'nothing'),
    history: result?.history && describeHistory(result.history),
    failed: reason,
  };
  const changes = Object.entries(outcome).flatMap(([field, to]) => (to ? { field, to } : []));
  const subject = { _id, name: files[0]?.name };
  return recordAudit(context, {
    ...authorOf(context),
    action: 'imports.run',
    subject,
    changes,
  });
}

/** Returns at once. The upload's `progress` tells the rest, and the audit log gets the outcome. */
export function startImport(context: Context, upload: Upload, { encoding, paused }: RunOptions): void {
  const files = completeFiles(upload);
  const { progress, stop } = upload;
  progress.state = 'running';

  function onProgress(read: number): void {
    progress.read = read;
    stop.signal.throwIfAborted();
  }
  async function write(plan: Plan, existing: Existing): Promise<void> {
    progress.total = plan.history?.checks ?? 0;
    onProgress(0);
    await writePlan(context, plan, existing, { paused, onProgress });
  }
  async function finish(result?: Preview, reason?: string): Promise<void> {
    try {
      await audit(context, upload, result, reason);
      removeScratch(upload.folder);
    } finally {
      Object.assign(progress, { state: result ? 'done' : 'failed', result, reason });
    }
  }
  const explain = (error: unknown): string => toRefusal(error, 'imports.run', context).message;
  void oneImportAtATime(() => withPlan(context, files, encoding, write))
    .then(finish, (error: unknown) => finish(undefined, explain(error)))
    .catch(explain);
}
