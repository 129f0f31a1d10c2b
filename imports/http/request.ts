import type { ErrorRequestHandler, Request, RequestHandler, Response } from 'express';
import { toRefusal } from '../api/gate';
import type { Services } from '../api/services';
import { ERROR_STATUS, Refusal } from '../core/errors';

export function queryOf(request: Request): URLSearchParams {
  return new URLSearchParams(request.url.split('?').slice(1).join('?'));
}

/** As for DDP, HTTP_FORWARDED_COUNT says how many proxies stand in front. */
export function clientAddress(request: Request): string {
  const proxies = Number(process.env.HTTP_FORWARDED_COUNT ?? 0);
  const forwarded = proxies > 0 ? request.get('x-forwarded-for')?.split(',').at(-proxies)?.trim() : undefined;
  return forwarded ?? request.socket.remoteAddress ?? '';
}

export interface Origin {
  address: string;
  agent?: string;
}

export function originOf(request: Request): Origin {
  return { address: clientAddress(request), agent: request.get('user-agent')?.slice(0, 300) };
}

export function bearerOf(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1];
}

/** The user's name is ignored. */
export function basicPasswordOf(request: Request): string | undefined {
  const login = /^Basic +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1];
  const decoded = login && Buffer.from(login, 'base64').toString();
  return decoded?.replace(/^[^:]*:/, '');
}

/** Answers with what `handle` returns, as JSON, or with the error that it throws, unless it has answered itself. */
export function jsonRoute(
  services: Services,
  handle: (request: Request, response: Response) => Promise<unknown>,
): RequestHandler {
  return async (request, response) => {
    response.set('cache-control', 'no-store');
    try {
      const result = await handle(request, response);
      if (!response.headersSent) response.json(result ?? null);
    } catch (error) {
      const { code, message, details } = toRefusal(error, request.path, services);
      if (code === 'unauthorized') response.append('www-authenticate', 'Bearer');
      response.status(ERROR_STATUS[code]).json({ error: code, reason: message, details });
    }
  };
}

/** Without these, a wrong verb would get the web page, and a path with a broken escape Express's error page. */
export function refuseOthers(services: Services, advice: string): [RequestHandler, ErrorRequestHandler] {
  const refuse = jsonRoute(services, () => Promise.reject(new Refusal('not-found', advice)));
  return [refuse, (_error, request, response, next) => refuse(request, response, next)];
}
