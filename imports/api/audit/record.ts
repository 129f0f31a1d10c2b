import { changesBetween, type Snapshot } from '../../core/changes';
import { messageOf } from '../../core/errors';
import { HIDDEN } from '../../core/secrets';
import type { AuditDocument } from '../../db/documents/accounts';
import { newId } from '../../db/ids';
import type { Context } from '../definition';
import type { AuditSubject, Services } from '../services';
import { findThings, nameIn, settingsOf, snapshotOf, type Kind, type Settings } from '../things/kind';

export type AuditEntry = Omit<AuditDocument, '_id' | 'at'>;

export type Author = Pick<AuditEntry, 'by' | 'via' | 'address'>;

export function authorOf({ user, address }: Context): Author {
  return { by: user.username, via: user.via, address };
}

/** Takes only the named fields, so a field added later cannot leak. Secrets are compared, but shown as marks. */
export function snapshotOfFields(document: object, names: string[], secrets: Settings = {}): Snapshot {
  const plain = Object.fromEntries(Object.entries(document).filter(([name]) => names.includes(name)));
  const marks = Object.entries(secrets).map(([name, value]) => [
    name,
    value === undefined ? undefined : HIDDEN,
  ]);
  return { stored: { ...plain, ...secrets }, masked: { ...plain, ...Object.fromEntries(marks) } };
}

export function subjectOfKind(kind: Kind): AuditSubject {
  return async (_id, { store }) => {
    const [stored] = await findThings(store, kind, { _id });
    return stored && snapshotOf(kind, settingsOf(kind, stored), stored);
  };
}

/** The change is made already, so a failure to store its entry is logged, not thrown. */
export async function recordAudits(
  { store, log }: Pick<Services, 'store' | 'log'>,
  entries: AuditEntry[],
): Promise<void> {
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
  const take = (_id?: string): ReturnType<AuditSubject> | undefined =>
    _id ? context.auditSubjects[domain]?.(_id, context, argument) : undefined;
  const { user } = context;
  const givenId = domain === 'account' ? user._id : idIn(argument);
  const before = await take(givenId);
  const result = await run();

  const _id = givenId || idIn(result);
  const after = await take(_id);
  const subject = _id ? { _id, name: nameIn((after ?? before)?.masked) } : undefined;
  // For a password link the user is unknown beforehand, so every field would look new. Only the password is.
  const changes = changesBetween(before, after).filter(
    ({ field }) => action !== 'account.redeemLink' || field === 'password',
  );
  const by = user._id ? user.username : (subject?.name ?? user.username);
  await recordAudit(context, { ...authorOf(context), by, action, subject, changes });
  return result;
}
