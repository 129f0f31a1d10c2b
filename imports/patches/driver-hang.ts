/*
 * Amends the MongoDB driver 6.16, which Meteor pins. tests/patches/driver-hang.test.ts holds it.
 * The driver waits for ever if it writes to a socket that has just been destroyed, or gives a server up in the middle of
 * a write: it waits for `drain` or `error`, and neither comes. A job caught that way would never run again.
 * The driver has no hook for this, so its class of connections is amended.
 */
import type { EventEmitter } from 'node:events';
import type { Db } from 'mongodb';

interface Connection {
  socket: EventEmitter;
  cleanup(error: Error): void;
}

interface Client {
  topology?: { s: { servers: Map<string, { pool: { checkedOut: Set<Connection> } }> } };
  once(event: 'connectionCheckedOut', listener: () => void): void;
}

const amended = new WeakSet<Connection>();

function amend(prototype: Connection): void {
  if (amended.has(prototype)) return;
  amended.add(prototype);
  const { cleanup } = prototype;
  prototype.cleanup = function (this: Connection, error: Error): void {
    cleanup.call(this, error);
    // The writer goes on, finds the connection closed, and fails or retries as after any network error.
    setImmediate(() => this.socket.emit('drain'));
  };
}

/** Takes hold with the next command on `database`, for every client of its driver. */
export function endWritesToClosedSockets(database: Db): void {
  const client = (database as unknown as { client: Client }).client;
  client.once('connectionCheckedOut', () => {
    const servers = [...(client.topology?.s.servers.values() ?? [])];
    const [connection] = servers.flatMap(({ pool }) => [...pool.checkedOut]);
    if (connection) amend(Object.getPrototypeOf(connection) as Connection);
  });
}
