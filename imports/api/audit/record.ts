import { changesBetween } from '../../core/changes';
import { messageOf } from '../../core/errors';
import type { AuditDocument } from '../../db/documents/accounts';
import { newId } from '../../db/ids';
import type { Context } from '../definition';
import type { Services } from '../services';
import { SNAPSHOTS } from './snapshots';

export type AuditEntry = Omit<AuditDocument, '_id' | 'at'>;

/** What has been done cannot be refused any more, so an entry that cannot be stored goes to the server's log. */
export async function recordAudits({ store, log }: Services, entries: AuditEntry[]): Promise<void> {
  if (entries.length === 0) return;
  const at = new Date();
  await store.audit
    .insertMany(entries.map((entry) => ({ _id: newId(), at, ...entry })))
    .catch((error: unknown) => {
      for (const entry of entries)
        log.error({ entry, cause: messageOf(error) }, 'An audit entry could not be stored');
    });
}

export function recordAudit(services: Services, entry: AuditEntry): Promise<void> {
  return recordAudits(services, [entry]);
}

function idIn(value: unknown): string | undefined {
  const { _id } = (value ?? {}) as { _id?: unknown };
  return typeof _id === 'string' ? _id : undefined;
}

/** Runs a method that changes something, and records who changed what. The argument itself is never stored. */
export async function audited<Result>(
  action: string,
  argument: unknown,
  context: Context,
  run: () => Promise<Result>,
): Promise<Result> {
  const [domain = ''] = action.split('.');
  const take = (_id?: string): ReturnType<(typeof SNAPSHOTS)[string]> | undefined =>
    _id ? SNAPSHOTS[domain]?.(_id, context, argument) : undefined;
  const { user, address } = context;
  const givenId = domain === 'account' ? user._id : idIn(argument);
  const before = await take(givenId);
  const result = await run();

  const _id = givenId || idIn(result);
  const after = await take(_id);
  const { name, title, username } = (after ?? before)?.masked ?? {};
  const subject = _id ? { _id, name: (name ?? title ?? username) as string | undefined } : undefined;
  // A link's holder is a stranger until the link says whose it is, and then only the password is new.
  const changes = changesBetween(before, after).filter(
    ({ field }) => action !== 'account.redeemLink' || field === 'password',
  );
  await recordAudit(context, {
    by: user._id ? user.username : (subject?.name ?? user.username),
    via: user.via,
    address,
    action,
    subject,
    changes,
  });
  return result;
}
