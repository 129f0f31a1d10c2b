// One read and one write for many monitors, with a refusal or an entry in the audit log for each.
import { changesBetween } from '../../core/changes';
import { Refusal } from '../../core/errors';
import type { MonitorConfig } from '../../core/monitor';
import type { MonitorDocument } from '../../db/documents';
import { findMonitors, noSuchMonitor, type Refusals } from './repository';
import { recordAudits, type AuditEntry } from '../../api/audit/record';
import { snapshotOfMonitor } from '../../api/audit/snapshots';
import { pacer } from '../../jobs/pace';
import type { Context } from '../../api/definition';

export interface BulkResult {
  done: number;
  refused: { _id: string; name: string; reason: string }[];
}

/** A monitor as it is stored, and what is to become of it. */
interface Outcome {
  monitor: MonitorDocument;
  config: MonitorConfig;
  paused: boolean;
  removed?: boolean;
}

interface Batch {
  /** The method that does the same to one monitor. */
  action: string;
  /** Gives what changes, or throws a `Refusal`. */
  decide(monitor: MonitorDocument): Partial<Omit<Outcome, 'monitor'>>;
  write(outcomes: Outcome[]): Promise<Refusals>;
}

function isPaused({ status }: MonitorDocument): boolean {
  return status.state === 'paused';
}

export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}

async function audit(context: Context, action: string, outcomes: Outcome[]): Promise<void> {
  const { user, address } = context;
  const entries: AuditEntry[] = [];
  const pace = pacer();
  for (const { monitor, config, paused, removed } of outcomes) {
    await pace();
    const before = snapshotOfMonitor(monitor.config, isPaused(monitor));
    const changes = changesBetween(before, removed ? undefined : snapshotOfMonitor(config, paused));
    const subject = { _id: monitor._id, name: config.name };
    entries.push({ by: user.username, via: user.via, address, action, subject, changes });
  }
  await recordAudits(context, entries);
}

/** One monitor that is refused does not stop the others. */
export async function changeMany(ids: string[], context: Context, batch: Batch): Promise<BulkResult> {
  const wanted = [...new Set(ids)];
  const monitors = await findMonitors(context.store, wanted);
  const refusals: Refusals = new Map();
  const outcomes: Outcome[] = [];
  const pace = pacer();
  for (const _id of wanted) {
    await pace();
    try {
      const monitor = monitors.get(_id);
      if (!monitor) throw noSuchMonitor();
      outcomes.push({ monitor, config: monitor.config, paused: isPaused(monitor), ...batch.decide(monitor) });
    } catch (error) {
      refusals.set(_id, asRefusal(error));
    }
  }
  for (const [_id, refusal] of await batch.write(outcomes)) refusals.set(_id, refusal);
  const done = outcomes.filter(({ monitor }) => !refusals.has(monitor._id));
  await audit(context, batch.action, done);
  const nameOf = (_id: string): string => monitors.get(_id)?.config.name ?? _id;
  return {
    done: done.length,
    refused: [...refusals].map(([_id, { message }]) => ({ _id, name: nameOf(_id), reason: message })),
  };
}
