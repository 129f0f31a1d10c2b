// For a backup from within the server. Meteor has its own copy of the driver, whose BSON classes this code cannot use.
import { MongoClient, type Db } from 'mongodb';
import { endWritesToClosedSockets } from '../patches/driver-hang';

/** When `signal` aborts, the connection is closed, which makes `work` fail. */
export async function withOwnConnection<Result>(
  url: string,
  signal: AbortSignal,
  work: (database: Db) => Promise<Result>,
): Promise<Result> {
  const client = new MongoClient(url, { ignoreUndefined: true });
  const close = (): void => void client.close().catch(() => {});
  signal.addEventListener('abort', close);
  try {
    await client.connect();
    signal.throwIfAborted();
    endWritesToClosedSockets(client.db());
    return await work(client.db());
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}
