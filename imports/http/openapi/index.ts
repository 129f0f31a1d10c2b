// The OpenAPI document and its page reveal nothing that the source does not, so they need no sign-in.
import type { Router } from 'express';
import type { Endpoints } from '../../api/definition';
import type { Services } from '../../api/services';
import { openApiDocument } from './document';
import type { Route } from './operation';
import { referencePage } from './page';

const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'";

export function serveOpenApi(
  router: Router,
  { links }: Services,
  endpoints: Endpoints,
  plainRoutes: () => Route[],
): void {
  let rendered: { json: Buffer; html: Buffer } | undefined;

  /** Rendered on first use, since most servers are never asked. */
  function render(): NonNullable<typeof rendered> {
    const document = openApiDocument(endpoints, links.to(), plainRoutes());
    return { json: Buffer.from(JSON.stringify(document)), html: Buffer.from(referencePage(document)) };
  }

  router.get('/api/openapi.json', (_request, response) => {
    rendered ??= render();
    response.type('json').set('cache-control', 'no-cache').send(rendered.json);
  });
  router.get('/api/reference', (request, response) => {
    // The page's link to the document is relative.
    if (request.path.endsWith('/')) return response.redirect('../reference');
    rendered ??= render();
    response
      .type('html')
      .set({ 'cache-control': 'no-cache', 'content-security-policy': POLICY })
      .send(rendered.html);
  });
}
