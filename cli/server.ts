// For commands that talk to a running Perseid, over its REST routes.
import { setTimeout as sleep } from 'node:timers/promises';
import { Option, type Command } from 'commander';
import { ERROR_STATUS, messageOf, Refusal, type ErrorCode, type FieldErrors } from '../imports/core/errors';
import { readAddress } from './environment';
import { CommandError, EXIT, wrongUsage } from './errors';
import { note, type OutputOptions } from './output';

/** The waits double from half a second, and together exceed the minute over which a rate limit counts. */
const MAX_WAITS_FOR_RATE_LIMIT = 7;

export interface ServerOptions extends OutputOptions {
  server?: string;
  token?: string;
}

export interface ServerClient {
  call<Result>(method: string, argument?: unknown): Promise<Result>;
  read<Document>(publication: string, query?: Record<string, string>): Promise<Document[]>;
  /** Any route that answers in JSON. The server's refusal is thrown as a `Refusal`. */
  request<Result>(path: string, init?: RequestInit): Promise<Result>;
}

export function addServerOptions(command: Command): Command {
  const server = 'where Perseid runs (default: ROOT_URL, or this machine at PORT)';
  return command
    .addOption(new Option('--server <url>', server).env('PERSEID_URL'))
    .addOption(new Option('--token <token>', 'an API token').env('PERSEID_TOKEN'));
}

function serverUrl(given: string | undefined): string {
  const text = given?.trim() || readAddress().rootUrl;
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || url.username || url.password)
    throw wrongUsage('The server must be a URL such as http://127.0.0.1:3000, with no password in it.');
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function checkedToken(given: string | undefined): string {
  const token = given?.trim();
  if (!token) throw wrongUsage('An API token is needed. Set PERSEID_TOKEN, or give --token.');
  if (!/^[!-~]+$/.test(token)) throw wrongUsage('The token has a character that no token has.');
  return token;
}

async function readReply(response: Response, url: string): Promise<unknown> {
  const location = response.headers.get('location');
  if (location)
    throw new CommandError(EXIT.unreachable, `${url} redirects to ${location}. Name that server instead.`);
  const body: unknown = await response.json().catch(() => undefined);
  if (response.ok && body !== undefined) return body;
  const { error, reason, details } = (body ?? {}) as {
    error?: ErrorCode;
    reason?: string;
    details?: FieldErrors;
  };
  if (error === 'unauthorized') throw new Refusal(error, `${url} does not accept the token: ${reason}`);
  if (error && reason && Object.hasOwn(ERROR_STATUS, error)) throw new Refusal(error, reason, details);
  const hint = response.status === 413 ? ' A proxy in front of it allows no body this large.' : '';
  throw new CommandError(
    EXIT.unreachable,
    `${url} answered with status ${response.status}, and not as Perseid does.${hint}`,
  );
}

export function connectToServer(options: ServerOptions): ServerClient {
  const url = serverUrl(options.server);
  const authorization = `Bearer ${checkedToken(options.token)}`;

  async function send(path: string, init: RequestInit): Promise<Response> {
    try {
      return await fetch(url + path, {
        ...init,
        headers: { ...init.headers, authorization },
        redirect: 'manual',
      });
    } catch (error) {
      const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
      throw new CommandError(
        EXIT.unreachable,
        `Perseid cannot be reached at ${url}: ${messageOf(cause) || cause.code}`,
      );
    }
  }

  async function request<Result>(path: string, init: RequestInit = {}): Promise<Result> {
    for (let waits = 0; ; waits++) {
      const response = await send(path, init);
      // Only a text body is repeated, since a stream cannot be sent again.
      const mayRepeat = waits < MAX_WAITS_FOR_RATE_LIMIT && typeof (init.body ?? '') === 'string';
      if (response.status !== 429 || !mayRepeat) return (await readReply(response, url)) as Result;
      await response.body?.cancel();
      if (waits === 0) note('Waiting for the rate limit…');
      await sleep(2 ** waits * 500);
    }
  }

  return {
    request,
    call: (method, argument = {}) =>
      request(`/methods/${method}`, { method: 'POST', body: JSON.stringify(argument) }),
    async read<Document>(publication: string, query = {}) {
      const path = `/publications/${publication}?${new URLSearchParams(query)}`;
      return (await request<Record<string, Document[]>>(path))[publication] ?? [];
    },
  };
}
