import { changesBetween, type Snapshot } from '../../core/changes';
import { messageOf } from '../../core/errors';
import { HIDDEN } from '../../core/secrets';
import type { AuditDocument } from '../../db/documents/accounts';
import { newId } from '../../db/ids';
import type { Context } from '../definition';
import type { Services } from '../services';
import { findThings, nameIn, settingsOf, snapshotOf, type Kind, type Settings } from '../things/kind';

export type AuditEntry = Omit<AuditDocument, '_id' | 'at'>;

export type Author = Pick<AuditEntry, 'by' | 'via' | 'address'>;

/** What the audit log compares before and after a method. A stored thing needs none: its kind says. */
export type AuditSubject = (
  _id: string,
  services: Services,
  argument: unknown,
) => Promise<Snapshot | undefined>;

export function authorOf({ user, address }: Context): Author {
  return { by: user.username, via: user.via, address };
}

/** Only the fields that are named, so that one that is added later cannot leak. Secrets are compared, and shown as marks. */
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
  const take = (_id?: string): ReturnType<AuditSubject> | undefined =>
    _id ? context.auditSubjects[domain]?.(_id, context, argument) : undefined;
  const { user } = context;
  const givenId = domain === 'account' ? user._id : idIn(argument);
  const before = await take(givenId);
  const result = await run();

  const _id = givenId || idIn(result);
  const after = await take(_id);
  const subject = _id ? { _id, name: nameIn((after ?? before)?.masked) } : undefined;
  // A link's holder is a stranger until the link says whose it is, and then only the password is new.
  const changes = changesBetween(before, after).filter(
    ({ field }) => action !== 'account.redeemLink' || field === 'password',
  );
  const by = user._id ? user.username : (subject?.name ?? user.username);
  await recordAudit(context, { ...authorOf(context), by, action, subject, changes });
  return result;
}
