import type { MailSetup } from '../channels/channel';
import type { Log } from '../core/log';
import type { Links } from '../engine/alerts/links';
import type { Holdings } from '../engine/cluster/parts';
import type { Roster } from '../engine/cluster/roster';
import type { Engine } from '../engine/engine';
import type { PageDirectory } from '../features/status-pages/directory';
import type { Store } from '../db/store';
import type { Views } from '../engine/checking/views';
import type { CheckEnvironment } from '../probes/run';
import type { TeamStore } from '../db/documents/accounts';
import type { OidcSettings } from '../features/accounts/oidc-settings';
import type { Files } from '../features/attachments/collection';

/** What the server hands to every method, publication and route. */
export interface Services extends TeamStore {
  store: Store;
  log: Log;
  links: Links;
  statusPages: PageDirectory;
  environment: CheckEnvironment;
  mail: MailSetup;
  oidc?: OidcSettings;
  attachments: Files;
  holdings: Holdings;
  roster: Roster;
  views: Views;
  isHealthy: () => boolean;
  /** Settles when the engine has started. Missing until it begins to. */
  starting?: Promise<Engine>;
  /** Missing until it has started. */
  engine?: Engine;
}
