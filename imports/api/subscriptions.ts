// The open subscriptions of each connection. Access is checked again while they last, not only when they start.
import { Accounts } from 'meteor/accounts-base';
import type { Meteor, Subscription } from 'meteor/meteor';
import { getOrAdd } from '../core/collections';
import { Refusal } from '../core/errors';
import type { Store } from '../db/store';
import { callerOf } from './callers';
import type { Publication } from './definition';
import { requireAccess } from './gate';
import type { LiveQuery } from './live-query';

const MAX_PER_CONNECTION = 100;

interface Entry {
  endpoint: Publication;
  query: LiveQuery;
  end: (refusal: unknown) => void;
}

export function tokenOf(connection: Meteor.Connection): string | undefined {
  return Accounts._getLoginToken(connection.id) ?? undefined;
}

export class Subscriptions {
  private readonly open = new Map<string, { connection: Meteor.Connection; entries: Set<Entry> }>();

  constructor(private readonly store: Store) {}

  requireRoom({ id }: Meteor.Connection): void {
    if ((this.open.get(id)?.entries.size ?? 0) < MAX_PER_CONNECTION) return;
    throw new Refusal('too-many-requests', `A connection can have ${MAX_PER_CONNECTION} subscriptions`);
  }

  add(subscription: Subscription, entry: Entry): void {
    const { connection } = subscription;
    const known = getOrAdd(this.open, connection.id, () => ({ connection, entries: new Set<Entry>() }));
    known.entries.add(entry);
    subscription.onStop(() => {
      if (known.entries.delete(entry) && known.entries.size === 0) this.open.delete(connection.id);
    });
  }

  async refresh({ id }: Meteor.Connection): Promise<void> {
    await Promise.allSettled([...(this.open.get(id)?.entries ?? [])].map(({ query }) => query.refresh()));
  }

  /** Ends subscriptions whose users have lost access. Methods call it at once, and a job covers changes on other servers. */
  async recheck(): Promise<void> {
    for (const { connection, entries } of [...this.open.values()]) {
      const hashedToken = tokenOf(connection);
      const caller = await callerOf(hashedToken, this.store);
      // A connection that has just signed in as someone else has new subscriptions.
      if (hashedToken !== tokenOf(connection)) continue;
      for (const { endpoint, end } of [...entries]) {
        try {
          requireAccess(endpoint, caller);
        } catch (refusal) {
          end(refusal);
        }
      }
    }
  }
}
