import { formatDuration, MINUTE } from '../../core/duration';
import { floorTo } from '../../core/uptime';
import type { BackupsDocument } from '../../db/documents/backups';
import { isRunning, nextAttempt } from './schedule';
import type { BackupSettings } from './settings';

const OVERDUE_MS = 10 * MINUTE;

/** For the dashboard. Viewers see these too, so they name neither the destination nor the cause. */
export function warningsAbout(state: BackupsDocument | null, settings: BackupSettings, now: Date): string[] {
  const [latest] = state?.recent ?? [];
  const lateMs = isRunning(state, now) ? 0 : now.getTime() - nextAttempt(state, settings, now);
  if (state?.trouble) return ['The latest backup failed.'];
  if (lateMs >= OVERDUE_MS) return [`A backup is ${formatDuration(floorTo(lateMs, MINUTE))} overdue.`];
  return latest && 'name' in latest && latest.isUnpruned ? ['Older backups cannot be removed.'] : [];
}
