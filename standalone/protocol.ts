// What the two ends of DDP share.

export type Fields = Record<string, unknown>;

export interface WireError {
  error: string | number;
  reason?: string;
  details?: unknown;
}

/** Any DDP message. Which fields it has depends on `msg`. */
export interface Message {
  msg: string;
  id?: string;
  version?: string;
  session?: string;
  support?: string[];
  method?: string;
  methods?: string[];
  name?: string;
  params?: unknown[];
  result?: unknown;
  error?: WireError;
  reason?: string;
  offendingMessage?: Message;
  subs?: string[];
  collection?: string;
  fields?: Fields;
  cleared?: string[];
}

export class MeteorError extends Error {
  readonly isClientSafe = true;
  readonly errorType = 'Meteor.Error';

  constructor(
    readonly error: string | number,
    readonly reason?: string,
    readonly details?: unknown,
  ) {
    super(reason ? `${reason} [${error}]` : `[${error}]`);
  }
}

/** Meteor puts a dash before a string id that could be read as an id of another type. */
export function idToWire(id: string): string {
  return /^[-~{]|^[0-9a-f]{24}$/.test(id) ? `-${id}` : id;
}

export function idFromWire(id: string): string {
  return id.replace(/^-/, '');
}
