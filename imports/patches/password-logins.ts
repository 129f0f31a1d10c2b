// Amends the `login` method of Meteor 3.4.1's accounts-base. tests/api/costs.test.ts holds it.
// Meteor hashes the password before any hook of the app runs, and limits logins only for each connection. So the
// method is wrapped, in the server's undocumented table of handlers.
import { Meteor } from 'meteor/meteor';
import { isRecord } from '../core/collections';

type Handler = (this: { connection?: Meteor.Connection | null }, ...given: unknown[]) => Promise<unknown>;

/** Has `guard` run each login that brings a password. A resumed one costs no hash. */
export function guardPasswordLogins(
  guard: (address: string, login: () => Promise<unknown>) => Promise<unknown>,
): void {
  const handlers = Meteor.server.method_handlers;
  const original = handlers.login as Handler;
  const guarded: Handler = function (...given) {
    const login = (): Promise<unknown> => original.apply(this, given);
    const [options] = given;
    return isRecord(options) && 'password' in options
      ? guard(this.connection?.clientAddress ?? '', login)
      : login();
  };
  handlers.login = guarded;
}
