import type { RequestHandler } from 'express';
import helmet from 'helmet';

/** Routes that serve something other than the app replace the policy with a stricter one of their own. */
export function securityHeaders(rootUrl: string, isDevelopment: boolean): RequestHandler {
  const { protocol, host } = new URL(rootUrl);
  const isHttps = protocol === 'https:';
  return helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'self'"],
        // Mantine and Plotly write styles into the page.
        styleSrc: ["'self'", "'unsafe-inline'"],
        imgSrc: ["'self'", 'data:', 'blob:'],
        // Older browsers do not count a WebSocket as 'self'. In development, the bundler has one on a port of its own.
        connectSrc: ["'self'", isDevelopment ? 'ws:' : `${isHttps ? 'wss' : 'ws'}://${host}`],
        objectSrc: ["'none'"],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
    xFrameOptions: { action: 'deny' },
    // A self-hosted app must not speak for its neighbours' subdomains.
    strictTransportSecurity: isHttps && { includeSubDomains: false },
    // Browsers complain of these on plain HTTP, and badges are meant to be shown on other sites.
    crossOriginOpenerPolicy: isHttps,
    originAgentCluster: isHttps,
    crossOriginResourcePolicy: false,
  });
}
