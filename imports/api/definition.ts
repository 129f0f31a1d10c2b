// What a method or a publication is. register.ts serves these over DDP, and http/rest.ts over REST.
import type { z } from 'zod';
import type { Role } from '../core/roles';
import type { Services } from './services';

export interface User {
  _id: string;
  username: string;
  role: Role;
}

/** A user, and how this call proved to be theirs. With an API token, the role is the lesser of the two. */
export interface Caller extends User {
  hashedToken: string;
  /** The name of the API token, if it was one. */
  via?: string;
}

export interface Context extends Services {
  user: Caller;
  address: string;
}

interface Common<Schema extends z.ZodType> {
  /** The least role that may use it. Only 'public' lets a stranger in. */
  role: Role | 'public';
  /** A call without an argument is given `{}`. */
  schema: Schema;
  /** Calls a minute for each user, or for each address where there is no user. */
  perMinute?: number;
  /** It decides who gets in, so an API token must not reach it: a leaked one could then outlive its revocation. */
  inPerson?: boolean;
}

export interface Method<Schema extends z.ZodType = z.ZodType, Result = unknown> extends Common<Schema> {
  kind: 'method';
  /** It changes nothing, so it is logged quietly and refreshes no subscription. */
  readOnly?: boolean;
  /** It is one of many steps of something whose start is in the audit log. */
  unaudited?: boolean;
  /** Over REST, its argument may be this large in place of 1 MB. */
  maxMegabytes?: number;
  run(argument: z.output<Schema>, context: Context): Promise<Result>;
}

export interface Publication<
  Schema extends z.ZodType = z.ZodType,
  Document extends { _id: string } = { _id: string },
> extends Common<Schema> {
  kind: 'publication';
  /** Its documents depend on who asks. Otherwise all who give the same argument share one query. */
  personal?: boolean;
  /** Gives the present documents, which need not be those of any collection. It is polled while anyone listens. */
  load(argument: z.output<Schema>, context: Context): Promise<Document[]>;
}

export type Endpoint = Method | Publication;

export function method<Schema extends z.ZodType, Result>(
  definition: Omit<Method<Schema, Result>, 'kind'>,
): Method<Schema, Result> {
  return { kind: 'method', ...definition };
}

export function publication<Schema extends z.ZodType, Document extends { _id: string }>(
  definition: Omit<Publication<Schema, Document>, 'kind'>,
): Publication<Schema, Document> {
  return { kind: 'publication', ...definition };
}
