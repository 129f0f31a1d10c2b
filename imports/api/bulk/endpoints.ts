// Many monitors at once. Each goes through its own method, so the same rules hold and the audit log has each change.
import { z } from 'zod';
import { Refusal } from '../../core/errors';
import { id, line } from '../../core/values';
import { findMonitor } from '../../engine/monitor-store';
import { audited } from '../audit/record';
import { method, type Context } from '../definition';
import * as monitors from '../monitors/endpoints';

const many = z.strictObject({ ids: z.array(id).min(1).max(500) });
const tags = z.array(line(60)).max(50).default([]);

export interface BulkResult {
  done: number;
  refused: { _id: string; name: string; reason: string }[];
}

/** One monitor that is refused does not stop the others. */
async function forEach(
  ids: string[],
  action: string,
  context: Context,
  run: (_id: string) => Promise<unknown>,
): Promise<BulkResult> {
  const result: BulkResult = { done: 0, refused: [] };
  for (const _id of new Set(ids)) {
    try {
      await audited(action, { _id }, context, () => run(_id));
      result.done++;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const name = (await context.store.monitors.findOne({ _id }))?.config.name ?? _id;
      result.refused.push({ _id, name, reason: error.message });
    }
  }
  return result;
}

function forMany(name: 'pause' | 'resume' | 'remove'): ReturnType<typeof method<typeof many, BulkResult>> {
  const single = monitors[name];
  return method({
    role: single.role,
    schema: many,
    run: ({ ids }, context) =>
      forEach(ids, `monitors.${name}`, context, (_id) => single.run({ _id }, context)),
  });
}

export const pause = forMany('pause');
export const resume = forMany('resume');
export const remove = forMany('remove');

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
    forEach(ids, 'monitors.update', context, async (_id) => {
      const { config, revision } = await findMonitor(context.store, _id);
      const kept = [...new Set([...(config.tags ?? []), ...addTags])].filter(
        (tag) => !removeTags.includes(tag),
      );
      return monitors.update.run(
        { _id, revision, ...replaced, tags: kept.length > 0 ? kept : null },
        context,
      );
    }),
});
