import type { MailSetup } from '../channels/channel';
import type { Log } from '../core/log';
import type { Links } from '../engine/alerts/links';
import type { Holdings } from '../engine/cluster/parts';
import type { Roster } from '../engine/cluster/roster';
import type { Engine } from '../engine/engine';
import type { PageDirectory } from '../engine/status-pages/directory';
import type { Store } from '../engine/store';
import type { Views } from '../engine/views';
import type { CheckEnvironment } from '../probes/run';
import type { TeamStore } from './accounts/documents';
import type { OidcSettings } from './accounts/oidc-settings';
import type { Files } from './attachments/collection';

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
