// Turns one entry of a file into the settings that it asks for.
import { channelTypes } from '../../channels/channels';
import { isRecord } from '../../core/collections';
import { invalid, Refusal } from '../../core/errors';
import { ENTER_AGAIN } from '../../core/secrets';
import { validate } from '../../core/validate';
import { monitorTypes } from '../../probes/monitors';
import { hashPassword } from '../../features/status-pages/access';
import { prepareLogo } from '../../features/status-pages/logo';
import { KEPT_PASSWORD, passwordHashOf } from '../../features/status-pages/save';
import type { Thing } from './current';
import { renumberMarks } from './marks';
import { extraFields, NAMED_BY_KEY, SCHEMAS, type Section, type Settings } from './sections';

const NO_SUCH_SECRET =
  'No stored secret belongs to this mark. Write the secret here, or export with --secrets where it is stored';

/** Monitors and channels: a `type` picks the schema, and marks are filled from what is stored. */
function readTyped(
  catalog: typeof monitorTypes | typeof channelTypes,
  entry: Settings,
  stored?: Settings,
): Settings {
  const isSameType =
    stored &&
    String(entry.type ?? 'http')
      .trim()
      .toLowerCase() === stored.type;
  try {
    return catalog.parse(
      isSameType ? renumberMarks(catalog.get(String(stored.type)).fields, entry, stored) : entry,
      stored,
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const reworded = Object.entries(error.details).map(([path, message]) => [
      path,
      message === ENTER_AGAIN ? NO_SUCH_SECRET : message,
    ]);
    throw invalid(Object.fromEntries(reworded) as Record<string, string>);
  }
}

function readMonitor({ paused: given, ...entry }: Settings, stored?: Thing): Settings {
  const { paused: wasPaused, ...before } = stored?.settings ?? {};
  const config = readTyped(monitorTypes, entry, stored && before);
  // The token that Perseid made stays without being written down.
  if (before.token === undefined && config.token === stored?.monitor?.pingToken) delete config.token;
  // Without a word on it, a pause that an operator has made outlasts the next deploy.
  const { paused = wasPaused && stored?.monitor?.shelf === 'active' } = validate(extraFields.monitors, {
    paused: given,
  });
  return paused ? { ...config, paused } : config;
}

function readChannel(entry: Settings, stored?: Settings): Settings {
  const config = readTyped(channelTypes, entry, stored);
  // The signing secret that Perseid made stays too, or each apply would lock the receiver out.
  if (config.type === 'webhook' && stored?.type === 'webhook') config.secret ??= stored.secret;
  return config;
}

async function readPage({ passwordHash: given, ...entry }: Settings, stored?: Settings): Promise<Settings> {
  const { password, ...page } = validate(SCHEMAS.statusPages, entry);
  if (page.logo && page.logo !== stored?.logo) page.logo = await prepareLogo(page.logo);
  const { passwordHash } = validate(extraFields.statusPages, { passwordHash: given });
  if (passwordHash && (password || page.access !== 'password'))
    throw invalid({
      passwordHash: 'Only for a page whose access is “password”, and in place of the password',
    });
  if (passwordHash) return { ...page, passwordHash };

  const before = stored?.passwordHash as string | undefined;
  // A new hash of the same password would sign every visitor out.
  const isKnown = password && before && before === (await hashPassword(password, before.split(':')[1]));
  if (password === KEPT_PASSWORD && !before && page.access === 'password')
    throw invalid({ password: NO_SUCH_SECRET });
  const hash = await passwordHashOf({ ...page, password }, { passwordHash: before });
  return hash ? { ...page, passwordHash: isKnown ? before : hash } : page;
}

export async function readEntry(
  section: Section,
  key: string,
  given: unknown,
  stored?: Thing,
): Promise<Settings> {
  if (!isRecord(given)) throw invalid({ '': 'Must be an object' });
  const entry = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  for (const name of NAMED_BY_KEY[section]) entry[name] ??= key;
  if (section === 'monitors') return readMonitor(entry, stored);
  if (section === 'channels') return readChannel(entry, stored?.settings);
  if (section === 'statusPages') return readPage(entry, stored?.settings);
  return validate(SCHEMAS[section], entry);
}
