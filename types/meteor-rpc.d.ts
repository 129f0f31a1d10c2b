/*
 * meteor-rpc ships TypeScript source that runs with zod 4 but only type-checks with zod 3.
 * tsconfig.json points the compiler at this description of the part that Perseid uses.
 */
import type { Meteor, Subscription } from 'meteor/meteor';
import type { z } from 'zod';

export function createMethod<Schema extends z.ZodType>(
  name: string,
  schema: Schema,
  resolver: (argument: z.output<Schema>) => unknown,
  config: { hooks: { onErrorResolve: ((error: unknown) => void)[] } },
): unknown;

export interface ChangeListener {
  added(id: string, fields: object): void;
  changed(id: string, fields: object): void;
  removed(id: string): void;
}

/** All that meteor-rpc asks of a publication's cursor. */
export interface Observable {
  observeChanges(listener: ChangeListener): Promise<Meteor.LiveQueryHandle>;
}

export function createRealtimeQuery<Schema extends z.ZodType>(
  name: string,
  schema: Schema,
  resolver: (this: Subscription, argument: z.output<Schema>) => Promise<Observable>,
): unknown;

/** A proxy on which `client.a.b(argument)` calls the method "a.b". */
export function createClient<Api>(): Api;
