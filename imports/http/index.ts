import { Meteor } from 'meteor/meteor';
import { WebApp } from 'meteor/webapp';
import type { Services } from '../api/services';
import { serveAcknowledgeLinks } from './acknowledge';
import { serveAttachments } from './attachments';
import { serveHeartbeats } from './heartbeats';
import { serveOidc } from './oidc';
import { serveRest } from './rest';
import { securityHeaders } from './security-headers';
import { serveStatusPages } from './status-pages';

export function serveHttp(services: Services, pageTemplate: string): void {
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
  serveHeartbeats(router, services);
  serveAcknowledgeLinks(router, services, pageTemplate);
  WebApp.handlers.use(router);
}
