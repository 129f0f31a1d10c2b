// What holds for an edit of one monitor and of many alike.
import { Refusal } from '../../core/errors';
import type { MonitorConfig } from '../../core/monitor';
import { defaultChannels } from '../../engine/alerts/situations';
import type { MonitorDocument } from '../../db/documents';
import { createMutex } from '../../jobs/mutex';
import type { Store } from '../../db/store';

/** Two edits at once could make a cycle together, or leave one monitor depending on another that is removed. */
export const oneEditAtATime = createMutex();

/** While no channel is a default, a new monitor gets no list, and so follows the defaults once there are some. */
export async function channelsForNewMonitor(store: Store): Promise<Pick<MonitorConfig, 'channels'>> {
  const channels = await defaultChannels(store);
  return channels.length > 0 ? { channels } : {};
}

export function refuseIfManaged({ managed }: MonitorDocument): void {
  if (managed)
    throw new Refusal('conflict', 'This monitor is managed by the settings file. Change it there.');
}

export function refuseIfArchived(monitor: MonitorDocument): void {
  if (monitor.shelf === 'archived') refuseIfManaged(monitor);
}

/** Gives a function that refuses each of these monitors that must not be deleted. */
export async function removalRule(store: Store, ids: string[]): Promise<(monitor: MonitorDocument) => void> {
  const dependents = { 'config.dependsOn': { $in: ids }, managed: true, shelf: 'active' as const };
  const needed = new Set<unknown>(await store.monitors.distinct('config.dependsOn', dependents));
  return (monitor) => {
    if (monitor.shelf === 'active') refuseIfManaged(monitor);
    if (needed.has(monitor._id))
      throw new Refusal('conflict', 'A monitor in the settings file depends on this one');
  };
}
