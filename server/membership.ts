// What the environment says about this server's place among others.
import { hostname } from 'node:os';
import { oneLine, shorten } from '../imports/core/text';
import { SERVER_ROLES, type ServerRole } from '../imports/db/documents/cluster';
import { Holdings } from '../imports/engine/cluster/parts';

interface Membership {
  name: string;
  role: ServerRole;
  redisUrl?: string;
  holdings: Holdings;
}

export function readMembership({ SERVER_NAME, SERVER_ROLE, REDIS_URL, PORT }: NodeJS.ProcessEnv): Membership {
  const wanted = SERVER_ROLE?.trim().toLowerCase() || 'all';
  const role = SERVER_ROLES.find((each) => each === wanted);
  if (!role) throw new Error(`SERVER_ROLE must be one of: ${SERVER_ROLES.join(', ')}.`);
  const redisUrl = REDIS_URL?.trim() || undefined;
  if (redisUrl && !(/^rediss?:\/\//.test(redisUrl) && URL.canParse(redisUrl)))
    throw new Error('REDIS_URL must be a URL that starts with redis:// or rediss://.');
  const name = shorten(oneLine(SERVER_NAME ?? '') || `${hostname()}:${PORT}`, 100);
  return { name, role, redisUrl, holdings: redisUrl || role === 'web' ? new Holdings() : Holdings.whole() };
}
