import { Meteor } from 'meteor/meteor';
import { WebApp } from 'meteor/webapp';
import type { Services } from '../api/services';
import { serveAcknowledgeLinks } from './acknowledge';
import { serveAttachments } from './attachments';
import { serveHeartbeats } from './heartbeats';
import { serveImports } from './imports';
import { serveMetrics } from './metrics';
import { serveOidc } from './oidc';
import { serveOpenApi } from './openapi';
import { serveRest } from './rest';
import { securityHeaders } from './security-headers';
import { serveStatusPages } from './status-pages';

/**
 * Longer than proxies and load balancers commonly keep an idle connection, so that they close it first. With the five
 * seconds of Node and Meteor, a request that is sent just as the server closes is lost: a heartbeat, say.
 */
const IDLE_CONNECTION_MS = 130_000;

export function serveHttp(services: Services, pageTemplate: string): void {
  WebApp.httpServer.keepAliveTimeout = IDLE_CONNECTION_MS;
  // Meteor allows five seconds before the first request too. Node's own limit for the headers, a minute, remains.
  WebApp.httpServer.setTimeout(0);
  const router = WebApp.express.Router();
  serveStatusPages(router, services);
  router.use(securityHeaders(services.links.to(), Meteor.isDevelopment));
  router.get('/healthz', (_request, response) => {
    const healthy = services.isHealthy();
    response
      .status(healthy ? 200 : 503)
      .set('cache-control', 'no-store')
      .json({ healthy });
  });
  serveRest(router, services);
  if (services.oidc) serveOidc(router, services, services.oidc);
  serveAttachments(router, services);
  serveImports(router, services);
  serveHeartbeats(router, services);
  serveMetrics(router, services);
  serveOpenApi(router, services);
  serveAcknowledgeLinks(router, services, pageTemplate);
  WebApp.handlers.use(router);
}
