// For routes that move bytes, and pass the same gate as a method.
import type { Request, RequestHandler, Response } from 'express';
import { hashToken } from '../api/callers';
import type { Method } from '../api/definition';
import { callMethod } from '../api/gate';
import type { Services } from '../api/services';
import { Refusal } from '../core/errors';
import { keepOpen } from './body';
import { bearerOf, clientAddress, jsonRoute, queryOf } from './request';

/** A refusal halfway must leave the connection open, or the sender would never read it. */
export async function* bodyOf(request: Request): AsyncGenerator<Buffer> {
  try {
    yield* request.iterator({ destroyOnReturn: false });
  } catch {
    throw new Refusal('invalid', 'The connection was lost before the end of the body');
  } finally {
    request.resume();
  }
}

/** Serves a method whose argument is the path and the query, and which has the request and the response at hand. */
export function guarded(
  services: Services,
  name: string,
  define: (request: Request, response: Response) => Method,
  tokenOf: (request: Request) => Promise<string | undefined> | string | undefined = bearerOf,
): RequestHandler {
  return jsonRoute(services, async (request, response) => {
    if (request.method !== 'GET') keepOpen(response);
    const token = await tokenOf(request);
    return callMethod(
      {
        name,
        endpoint: define(request, response),
        hashedToken: token && hashToken(token),
        address: clientAddress(request),
        readArgument: () => ({ ...Object.fromEntries(queryOf(request)), ...request.params }),
      },
      services,
    );
  });
}
