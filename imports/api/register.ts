// Serves the API over DDP, through meteor-rpc. Its own parsing comes before any guard and loses the
// fields of an error, and its hooks skip publications. So it is given an open schema, and the gate does the rest.
import { DDP } from 'meteor/ddp';
import { Meteor, type Subscription } from 'meteor/meteor';
import { createMethod, createRealtimeQuery, type Observable } from 'meteor-rpc';
import { z } from 'zod';
import { endpoints } from '../features';
import type { Method, Publication } from './definition';
import { admit, callMethod, toRefusal } from './gate';
import { LiveQuery } from './live-query';
import type { Services } from './services';
import { tokenOf } from './subscriptions';

const queries = new Map<string, LiveQuery>();

function asMeteorError(error: unknown, name: string, services: Services): Meteor.Error {
  const { code, message, details } = toRefusal(error, name, services);
  // Meteor's types want text here, but any EJSON value is sent.
  return new Meteor.Error(code, message, details as unknown as string);
}

function registerMethod(name: string, endpoint: Method, services: Services): void {
  async function resolve(argument: unknown): Promise<unknown> {
    const invocation = DDP._CurrentMethodInvocation.get();
    const connection = invocation?.connection;
    // A test of a hanging target must not hold up the rest of the page.
    if (endpoint.readOnly) invocation?.unblock();
    const request = {
      name,
      endpoint,
      hashedToken: connection ? tokenOf(connection) : undefined,
      address: connection?.clientAddress ?? '',
      readArgument: () => argument,
    };
    const result = await callMethod(request, services);
    // The caller's own subscriptions show the change before its result arrives, so an optimistic view never flickers.
    if (!endpoint.readOnly && connection) await services.subscriptions.refresh(connection);
    return result;
  }
  function rethrow(error: unknown): never {
    throw asMeteorError(error, name, services);
  }
  createMethod(name, z.unknown(), resolve, { hooks: { onErrorResolve: [rethrow] } });
}

function sharedQuery(key: string, create: (onUnused: () => void) => LiveQuery): LiveQuery {
  const query = queries.get(key) ?? create(() => queries.delete(key));
  queries.set(key, query);
  return query;
}

function registerPublication(name: string, endpoint: Publication, services: Services): void {
  function refuse(error: unknown): never {
    throw asMeteorError(error, name, services);
  }
  async function resolve(subscription: Subscription, raw: unknown): Promise<Observable> {
    const { connection } = subscription;
    const hashedToken = tokenOf(connection);
    const request = {
      name,
      endpoint,
      hashedToken,
      address: connection.clientAddress ?? '',
      readArgument: () => raw,
    };
    const { argument, context } = await admit(request, services);
    services.subscriptions.requireRoom(connection);
    services.log.debug({ name, user: context.user.username }, 'Subscribed');
    const key = JSON.stringify([name, argument, endpoint.personal && hashedToken]);
    return {
      async observeChanges(listener) {
        const query = sharedQuery(
          key,
          (onUnused) => new LiveQuery(name, services.log, () => endpoint.load(argument, context), onUnused),
        );
        services.subscriptions.add(subscription, {
          endpoint,
          query,
          end: (refusal) => subscription.error(asMeteorError(refusal, name, services)),
        });
        const leave = await query.join(listener).catch(refuse);
        // Meteor calls this at once if the subscription has stopped in the meantime.
        subscription.onStop(leave);
        return { stop: () => {} };
      },
    };
  }
  createRealtimeQuery(name, z.unknown(), function (raw) {
    return resolve(this, raw).catch(refuse);
  });
}

export function registerApi(services: Services): void {
  for (const [name, endpoint] of endpoints) {
    if (endpoint.kind === 'method') registerMethod(name, endpoint, services);
    else registerPublication(name, endpoint, services);
  }
}
