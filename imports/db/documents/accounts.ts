import type { Collection, Db } from 'mongodb';
import type { Change } from '../../core/changes';
import type { Role } from '../../core/roles';

/** A sign-in, as accounts-base stores it, with where it came from if that is known. */
export interface LoginToken {
  hashedToken: string;
  when: Date;
  address?: string;
  agent?: string;
}

/** As accounts-password stores it, with Perseid's own fields. */
export interface UserDocument {
  _id: string;
  username: string;
  createdAt: Date;
  role?: Role;
  /** Not in Meteor's `emails`, which would open its own password reset. */
  email?: string;
  disabled?: boolean;
  services?: {
    password?: { bcrypt?: string };
    resume?: { loginTokens?: LoginToken[] };
    /** An invitation or a password reset. */
    link?: { hash: string; expires: Date };
    twoFactor?: { secret: string; lastStep: number; recoveryHashes: string[] };
    /** A second factor that has not been confirmed with a code yet. */
    twoFactorOffer?: string;
    oidc?: { key: string };
  };
}

interface ApiTokenDocument {
  _id: string;
  hash: string;
  userId: string;
  name: string;
  role: Role;
  createdAt: Date;
  expires: Date;
  lastUsedAt?: Date;
}

export interface AuditDocument {
  _id: string;
  at: Date;
  by: string;
  /** The name of the API token that was used. */
  via?: string;
  address: string;
  action: string;
  subject?: { _id: string; name?: string };
  changes: Change[];
}

export interface TeamStore {
  users: Collection<UserDocument>;
  apiTokens: Collection<ApiTokenDocument>;
  audit: Collection<AuditDocument>;
}

export async function openTeamStore(database: Db): Promise<TeamStore> {
  const options = { ignoreUndefined: true };
  const team: TeamStore = {
    users: database.collection('users', options),
    apiTokens: database.collection('apiTokens', options),
    audit: database.collection('audit', options),
  };
  await team.users.createIndexes([
    { key: { 'services.link.hash': 1 }, sparse: true },
    { key: { 'services.oidc.key': 1 }, sparse: true, unique: true },
  ]);
  await team.apiTokens.createIndexes([{ key: { hash: 1 }, unique: true }, { key: { userId: 1 } }]);
  await team.audit.createIndexes([
    { key: { at: -1 } },
    { key: { by: 1, at: -1 } },
    { key: { 'subject._id': 1, at: -1 } },
  ]);
  return team;
}
