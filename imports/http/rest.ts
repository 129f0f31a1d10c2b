// Every method and publication again, over plain HTTP, through the same gate.
import type { Request, Router } from 'express';
import { callerOf, hashToken } from '../api/callers';
import type { Endpoint, Endpoints, Method } from '../api/definition';
import { admit, callMethod, loadPublication, type Request as ApiRequest } from '../api/gate';
import type { Services } from '../api/services';
import { invalid, Refusal } from '../core/errors';
import { quote } from '../core/text';
import { suggest } from '../core/validate';
import { readJson } from './body';
import { bearerOf, clientAddress, jsonRoute, queryOf, refuseOthers } from './request';

async function toApiRequest<Kind extends Endpoint['kind']>(
  kind: Kind,
  request: Request,
  services: Services,
  endpoints: Endpoints,
  readArgument: () => unknown,
): Promise<ApiRequest<Extract<Endpoint, { kind: Kind }>>> {
  const name = String(request.params.name);
  const token = bearerOf(request);
  const hashedToken = token && hashToken(token);
  const endpoint = endpoints.get(name);
  if (endpoint?.kind !== kind) {
    const known = [...endpoints].filter(([, each]) => each.kind === kind).map(([each]) => each);
    const hint = (await callerOf(hashedToken, services.store)) ? suggest(name, known) : '';
    throw new Refusal('not-found', `There is no ${kind} ${quote(name)}.${hint}`);
  }
  return {
    name,
    endpoint: endpoint as Extract<Endpoint, { kind: Kind }>,
    hashedToken,
    address: clientAddress(request),
    readArgument,
  };
}

export function soleArgument(body: unknown): unknown {
  if (!Array.isArray(body)) return body;
  if (body.length > 1) throw invalid({ '': 'A method takes one argument' });
  return body[0];
}

export function serveRest(router: Router, services: Services, endpoints: Endpoints): void {
  router.post(
    '/methods/:name',
    jsonRoute(services, async (request, response) => {
      const call: ApiRequest<Method> = await toApiRequest('method', request, services, endpoints, async () =>
        soleArgument(await readJson(request, response, call.endpoint.maxMegabytes)),
      );
      return callMethod(call, services);
    }),
  );
  router.get(
    '/publications/:name',
    jsonRoute(services, async (request) => {
      const apiRequest = await toApiRequest('publication', request, services, endpoints, () =>
        Object.fromEntries(queryOf(request)),
      );
      const { argument, context } = await admit(apiRequest, services);
      return { [apiRequest.name]: await loadPublication(apiRequest.endpoint, argument, context) };
    }),
  );
  const advice = 'Use POST /users/login, POST /methods/NAME or GET /publications/NAME';
  router.use(['/users/login', '/methods', '/publications'], refuseOthers(services, advice));
}
