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
import type { Subscriptions } from './subscriptions';

/** What the server hands to every method, publication and route. */
export interface Services {
  store: Store;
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
  /** Settles when the engine has started. Missing until it begins to. */
  starting?: Promise<Engine>;
  /** Missing until it has started. */
  engine?: Engine;
}
