import { isIPv6 } from 'node:net';
import { Meteor } from 'meteor/meteor';
import { MongoInternals } from 'meteor/mongo';
import { WebAppInternals } from 'meteor/webapp';
import type { Db } from 'mongodb';
import pino from 'pino';
import { configureAccounts } from '../imports/api/accounts/accounts';
import { openTeamStore } from '../imports/api/accounts/documents';
import { ensureAdmin } from '../imports/api/accounts/first-admin';
import { keepSwept, openAttachments } from '../imports/api/attachments/rules';
import { checkReferences } from '../imports/api/references';
import { registerApi } from '../imports/api/register';
import { reportParts } from '../imports/api/reports/parts';
import type { Services } from '../imports/api/services';
import { startStatusPages } from '../imports/api/status-pages/start';
import { Links } from '../imports/engine/alerts/links';
import { startEngine, type Engine } from '../imports/engine/engine';
import { meterStalls } from '../imports/engine/limits';
import { syncManaged } from '../imports/engine/monitor-store';
import { startReporter } from '../imports/engine/reports/reporter';
import { PageDirectory } from '../imports/engine/status-pages/directory';
import { prepareStore, storeOn } from '../imports/engine/store';
import { serveHttp } from '../imports/http';
import { createNetwork } from '../imports/probes/network/network';
import { parseSettings } from './settings';

export interface Server {
  services: Services;
  /** Set if nobody can sign in yet. */
  setupLink?: string;
  /** To be called once requests are answered, since a monitor may be watching this very server. */
  startChecking(): Promise<Engine>;
}

/** This process's own address, which ROOT_URL is not when a proxy stands in front. */
function localUrl({ BIND_IP = '0.0.0.0', PORT }: NodeJS.ProcessEnv): string {
  const address = BIND_IP === '0.0.0.0' || BIND_IP === '::' ? '127.0.0.1' : BIND_IP;
  return `http://${isIPv6(address) ? `[${address}]` : address}:${PORT}${new URL(Meteor.absoluteUrl()).pathname.replace(/\/$/, '')}`;
}

function logLevel({ LOG_LEVEL }: NodeJS.ProcessEnv): string {
  const levels = [...Object.keys(pino.levels.values), 'silent'];
  const level = LOG_LEVEL?.trim().toLowerCase() || 'info';
  if (!levels.includes(level)) throw new Error(`LOG_LEVEL must be one of: ${levels.join(', ')}.`);
  return level;
}

/** Opens the database, applies the settings, and serves the API. */
export async function startServer(rawSettings: unknown, env: NodeJS.ProcessEnv): Promise<Server> {
  const { monitors, network, keepChecks, watchdog, oidc, attachments } = parseSettings(rawSettings, {
    ...env,
    PERSEID_LOCAL_URL: localUrl(env),
  });
  const level = logLevel(env);
  const database = MongoInternals.defaultRemoteCollectionDriver().mongo.db as unknown as Db;
  const store = storeOn(database);
  await prepareStore(store, console.log);
  await checkReferences(store, monitors, (key, field) => `monitors.${key}.${field}`);
  await syncManaged(store, monitors);

  let engine: Engine | undefined;
  const services: Services = {
    store,
    ...(await openTeamStore(database)),
    oidc,
    log: pino(
      {
        level,
        base: undefined,
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (label) => ({ level: label }) },
      },
      process.stdout,
    ),
    links: await Links.load(store, Meteor.absoluteUrl()),
    statusPages: new PageDirectory(() => services),
    environment: { network: createNetwork(network), stalledMs: meterStalls() },
    mail: { url: env.MAIL_URL, template: await Assets.getTextAsync('mail/alert.html') },
    attachments: await openAttachments(database, attachments.maxMegabytes),
    isHealthy: () => engine?.isHealthy() ?? false,
  };
  keepSwept(services.attachments, services.log);
  await startStatusPages(services);
  configureAccounts(services);
  // The Content Security Policy allows no inline script, so Meteor must serve its settings as a file.
  await WebAppInternals.setInlineScriptsAllowed(false);
  registerApi(services);
  serveHttp(services, await Assets.getTextAsync('page.html'));
  return {
    services,
    setupLink: await ensureAdmin(services, env.ADMIN_USERNAME, env.ADMIN_PASSWORD),
    async startChecking() {
      const checking = (engine = await startEngine({ ...services, keepChecks, watchdog }));
      const reporter = startReporter(reportParts(services));
      return { ...checking, stop: async () => void (await Promise.all([checking.stop(), reporter.stop()])) };
    },
  };
}
