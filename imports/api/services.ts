import type { Collection } from 'mongodb';
import type { MailSetup } from '../channels/channel';
import type { Log } from '../core/log';
import type { Role } from '../core/roles';
import type { Links } from '../engine/alerts/links';
import type { PageDirectory } from '../engine/status-pages/directory';
import type { Store } from '../engine/store';
import type { CheckEnvironment } from '../probes/run';
import type { Files } from './attachments/collection';

/** As accounts-password stores it, with Perseid's `role`. */
export interface UserDocument {
  _id: string;
  username: string;
  role?: Role;
  services?: {
    password?: { bcrypt?: string };
    resume?: { loginTokens?: { hashedToken: string; when: Date }[] };
  };
}

/** What the server hands to every method, publication and route. */
export interface Services {
  store: Store;
  users: Collection<UserDocument>;
  log: Log;
  links: Links;
  statusPages: PageDirectory;
  environment: CheckEnvironment;
  mail: MailSetup;
  attachments: Files;
  isHealthy: () => boolean;
}
