import type { z } from 'zod';
import { invalid, Refusal } from '../../core/errors';
import { HIDDEN } from '../../core/secrets';
import type { PageConfig, pageSchema } from '../../core/status-pages/schema';
import { newId } from '../../db/ids';
import type { PageDocument } from '../../db/documents/status-pages';
import { isDuplicateKey, type Store } from '../../db/store';
import { CAPACITY } from '../../api/capacity';
import { requireExisting } from '../../api/references';
import type { Services } from '../../api/services';
import { hashPassword, newSecret } from './access';
import { prepareLogo } from './logo';

export const MAX_PAGES = CAPACITY.statusPages;
/** Stands for the stored password, in both directions. */
export const KEPT_PASSWORD = `${HIDDEN}stored•`;

type Input = z.output<typeof pageSchema>;

/** A badge's URL names no page, so a number must mean the same monitor on all of them. */
async function checkBadgeIds(store: Store, _id: string, { monitors }: PageConfig): Promise<void> {
  const numbers = monitors.flatMap(({ badgeId }) => badgeId ?? []);
  if (numbers.length === 0) return;
  const others = await store.statusPages
    .find({ _id: { $ne: _id }, 'config.monitors.badgeId': { $in: numbers } })
    .toArray();
  const owners = new Map(
    others.flatMap(({ config }) => config.monitors.map((entry) => [entry.badgeId, entry.monitorId])),
  );
  const index = monitors.findIndex(
    ({ badgeId, monitorId }) => badgeId && (owners.get(badgeId) ?? monitorId) !== monitorId,
  );
  if (index >= 0)
    throw invalid({ [`monitors.${index}.badgeId`]: 'Another page gives this number to another monitor' });
}

async function check(
  { store, links }: Services,
  _id: string,
  config: PageConfig,
  stored?: PageDocument,
): Promise<void> {
  if (config.domain === new URL(links.to()).hostname)
    throw invalid({ domain: 'This is the domain of Perseid itself' });
  // A monitor that has been deleted since does not stand in the way of other changes.
  const before = new Set(stored?.config.monitors.map(({ monitorId }) => monitorId));
  const added = config.monitors.map(({ monitorId }) => monitorId).filter((id) => !before.has(id));
  await requireExisting(store, 'monitors', 'monitors', added);
  await checkBadgeIds(store, _id, config);
}

export async function passwordHashOf(
  { access, password }: Input,
  stored?: Pick<PageDocument, 'passwordHash'>,
): Promise<string | undefined> {
  const isNew = password !== undefined && password !== KEPT_PASSWORD;
  if (access !== 'password') {
    if (isNew) throw invalid({ password: 'Set the access to “password”, or leave this out' });
    return undefined;
  }
  if (isNew) return hashPassword(password);
  if (!password || !stored?.passwordHash) throw invalid({ password: 'Required for a page with a password' });
  return stored.passwordHash;
}

function refuseTaken(error: unknown): never {
  if (!isDuplicateKey(error)) throw error;
  const name = (error as Error).message.includes('config.domain') ? 'domain' : 'slug';
  throw new Refusal('conflict', `Another status page has this ${name}`, { [name]: 'Is taken' });
}

/** Stores a page that has been checked. */
export async function writePage(
  { store, statusPages }: Services,
  { _id, config, passwordHash }: Pick<PageDocument, '_id' | 'config' | 'passwordHash'>,
  stored?: PageDocument,
): Promise<void> {
  const hasSameLock = stored?.config.access === config.access && stored.passwordHash === passwordHash;
  const fields = { config, passwordHash, secret: hasSameLock ? stored.secret : newSecret() };
  if (stored) {
    const { matchedCount } = await store.statusPages
      .updateOne(
        { _id, revision: stored.revision },
        { $set: fields, $inc: { revision: 1 }, ...(!passwordHash && { $unset: { passwordHash: true } }) },
      )
      .catch(refuseTaken);
    if (matchedCount === 0) throw new Refusal('conflict', 'The page was changed in the meantime. Try again.');
  } else {
    await store.statusPages.insertOne({ _id, revision: 1, ...fields }).catch(refuseTaken);
  }
  await statusPages.announceEdit();
}

export async function savePage(
  services: Services,
  input: Input,
  stored?: PageDocument,
  _id = stored?._id ?? newId(),
): Promise<{ _id: string }> {
  const { password, ...config } = input;
  await check(services, _id, config, stored);
  if (config.logo && config.logo !== stored?.config.logo) config.logo = await prepareLogo(config.logo);
  await writePage(services, { _id, config, passwordHash: await passwordHashOf(input, stored) }, stored);
  return { _id };
}
