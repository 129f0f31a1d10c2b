import type { MailSetup } from '../channels/channel';
import type { Log } from '../core/log';
import type { Store } from '../db/store';
import type { Links } from '../engine/alerts/links';
import type { Views } from '../engine/checking/views';
import type { Holdings } from '../engine/cluster/parts';
import type { Roster } from '../engine/cluster/roster';
import type { Engine } from '../engine/engine';
import type { OidcSettings } from '../features/accounts/oidc-settings';
import type { Files } from '../features/attachments/collection';
import type { PageDirectory } from '../features/status-pages/directory';
import type { Idleness } from '../jobs/idleness';
import type { CheckEnvironment } from '../probes/run';
import type { AuditSubject } from './audit/record';
import type { Endpoint } from './definition';
import type { Subscriptions } from './subscriptions';
import type { Kind } from './things/kind';

/** What the server hands to every method, publication and route. */
export interface Services {
  store: Store;
  /** What the features offer: see features/index.ts. */
  kinds: Kind[];
  endpoints: ReadonlyMap<string, Endpoint>;
  auditSubjects: Record<string, AuditSubject>;
  log: Log;
  links: Links;
  statusPages: PageDirectory;
  environment: CheckEnvironment;
  mail: MailSetup;
  oidc?: OidcSettings;
  attachments: Files;
  idleness: Idleness;
  subscriptions: Subscriptions;
  holdings: Holdings;
  roster: Roster;
  views: Views;
  isHealthy: () => boolean;
  warnings: () => string[];
  /** Settles when the engine has started. Missing until it begins to. */
  starting?: Promise<Engine>;
  /** Missing until it has started. */
  engine?: Engine;
}
