// For routes that move bytes, and pass the same gate as a method.
import type { Request, RequestHandler, Response } from 'express';
import type { z } from 'zod';
import { hashToken } from '../api/callers';
import { method, type Context, type Method } from '../api/definition';
import { callMethod } from '../api/gate';
import type { Services } from '../api/services';
import { Refusal } from '../core/errors';
import { keepOpen } from './body';
import { bearerOf, clientAddress, jsonRoute, queryOf } from './request';

/** Streams the body without closing the connection on an early end, or the sender would never read the refusal. */
export async function* bodyOf(request: Request): AsyncGenerator<Buffer> {
  try {
    yield* request.iterator({ destroyOnReturn: false });
  } catch {
    throw new Refusal('invalid', 'The connection was lost before the end of the body');
  } finally {
    request.resume();
  }
}

/** A method whose argument is the path and the query, and which has the request and the response at hand. */
export interface RouteMethod<Schema extends z.ZodType> extends Omit<Method<Schema>, 'kind' | 'run'> {
  /** By default, the Bearer token. */
  tokenOf?(request: Request): Promise<string | undefined> | string | undefined;
  run(argument: z.output<Schema>, context: Context, request: Request, response: Response): Promise<unknown>;
}

export async function callRoute<Schema extends z.ZodType>(
  services: Services,
  name: string,
  { tokenOf = bearerOf, run, ...rules }: RouteMethod<Schema>,
  request: Request,
  response: Response,
): Promise<unknown> {
  const token = await tokenOf(request);
  const call = {
    name,
    endpoint: method({ ...rules, run: (argument, context) => run(argument, context, request, response) }),
    hashedToken: token && hashToken(token),
    address: clientAddress(request),
    readArgument: () => ({ ...Object.fromEntries(queryOf(request)), ...request.params }),
  };
  return callMethod(call, services);
}

export function guarded<Schema extends z.ZodType>(
  services: Services,
  name: string,
  route: RouteMethod<Schema>,
): RequestHandler {
  return jsonRoute(services, (request, response) => {
    if (request.method !== 'GET') keepOpen(response);
    return callRoute(services, name, route, request, response);
  });
}
