// Many monitors at once, under the rules for one.
import { z } from 'zod';
import { id, line } from '../../core/values';
import type { MonitorDocument } from '../../db/documents';
import { changeStates, forgetMonitors, PAUSED, REMOVED, replaceConfigs, RESUMED } from './repository';
import { monitorTypes, parseMonitor } from '../../probes/monitors';
import { method } from '../../api/definition';
import { oneEditAtATime, refuseIfArchived, refuseIfManaged, removalRule } from './rules';
import { requireExisting } from '../../api/references';
import { asRefusal, changeMany } from './batch';

const many = z.strictObject({ ids: z.array(id).min(1).max(500) });
const tags = z.array(line(60)).max(50).default([]);

export const pause = method({
  role: 'operator',
  schema: many,
  run: ({ ids }, context) =>
    changeMany(ids, context, {
      action: 'monitors.pause',
      decide: () => ({ paused: true }),
      write: (all) =>
        changeStates(
          context.store,
          all.map(({ monitor }) => ({ monitor, cause: PAUSED })),
        ),
    }),
});

export const resume = method({
  role: 'operator',
  schema: many,
  run: ({ ids }, context) =>
    changeMany(ids, context, {
      action: 'monitors.resume',
      decide(monitor) {
        refuseIfArchived(monitor);
        return { paused: false };
      },
      write: (all) =>
        changeStates(
          context.store,
          all.map(({ monitor }) => ({ monitor, cause: RESUMED })),
        ),
    }),
});

export const remove = method({
  role: 'admin',
  schema: many,
  run: ({ ids }, context) =>
    oneEditAtATime(async () => {
      const { store } = context;
      const refuseIfNeeded = await removalRule(store, ids);
      return changeMany(ids, context, {
        action: 'monitors.remove',
        decide(monitor) {
          refuseIfNeeded(monitor);
          return { removed: true };
        },
        async write(all) {
          const changes = { shelf: 'removed' } as const;
          const moves = all.map(({ monitor }) => ({ monitor, cause: REMOVED, changes }));
          const refusals = await changeStates(store, moves);
          const removed = all.map(({ monitor }) => monitor._id).filter((_id) => !refusals.has(_id));
          await forgetMonitors(store, removed);
          return refusals;
        },
      });
    }),
});

function retag({ config }: MonitorDocument, added: string[], removed: string[]): string[] | null {
  const kept = [...new Set([...(config.tags ?? []), ...added])].filter((tag) => !removed.includes(tag));
  return kept.length > 0 ? kept : null;
}

/** Tags are added and removed. `group`, `channels` and `escalation` replace what is there, and a null clears. */
export const edit = method({
  role: 'admin',
  schema: many.extend({
    addTags: tags,
    removeTags: tags,
    group: line(100).nullish(),
    channels: z.array(id).max(50).optional(),
    escalation: id.nullish(),
  }),
  run: ({ ids, addTags, removeTags, ...replaced }, context) =>
    oneEditAtATime(async () => {
      const { store } = context;
      const badReference = await requireExisting(store, 'channels', 'channels', replaced.channels)
        .then(() => requireExisting(store, 'policies', 'escalation', [replaced.escalation ?? undefined]))
        .catch(asRefusal);
      return changeMany(ids, context, {
        action: 'monitors.update',
        decide(monitor) {
          refuseIfManaged(monitor);
          if (badReference) throw badReference;
          const changes = { ...replaced, tags: retag(monitor, addTags, removeTags) };
          return { config: parseMonitor(monitorTypes.merge(monitor.config, changes), monitor.config) };
        },
        write: (all) => replaceConfigs(store, all),
      });
    }),
});
