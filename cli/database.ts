// For commands that work on the database itself: the one at MONGO_URL, or the one in DATA_DIR, whether Perseid runs or not.
import { MongoClient, type Db } from 'mongodb';
import { messageOf } from '../imports/core/errors';
import type { AuditDocument } from '../imports/db/documents/accounts';
import { newId } from '../imports/db/ids';
import type { Store } from '../imports/db/store';
import { endWritesToClosedSockets } from '../imports/patches/driver-hang';
import { reachDatabase } from '../standalone/database/supervisor';
import { dataFolder } from './environment';
import { CommandError, EXIT, wrongUsage } from './errors';

const CONNECT_LIMIT_MS = 10_000;

async function connect(create: boolean): Promise<MongoClient> {
  try {
    const url = process.env.MONGO_URL || (await reachDatabase(dataFolder(), create));
    const patience = /serverSelectionTimeoutMS=/i.test(url)
      ? {}
      : { serverSelectionTimeoutMS: CONNECT_LIMIT_MS };
    return await new MongoClient(url, { ignoreUndefined: true, ...patience }).connect();
  } catch (error) {
    if (!process.env.MONGO_URL) throw new CommandError(EXIT.unreachable, messageOf(error));
    if ((error as Error).name === 'MongoParseError')
      throw wrongUsage(`MONGO_URL is not valid: ${messageOf(error)}`);
    throw new CommandError(
      EXIT.unreachable,
      `The database at MONGO_URL cannot be reached: ${messageOf(error)}`,
    );
  }
}

/** `create` makes a database in DATA_DIR if there is none. One that had to be started is closed as the process exits. */
export async function withDatabase<Result>(
  work: (database: Db) => Promise<Result>,
  { create = false } = {},
): Promise<Result> {
  const client = await connect(create);
  endWritesToClosedSockets(client.db());
  try {
    return await work(client.db());
  } finally {
    await client.close();
  }
}

/** Writes the audit entry of a command that has changed the database without a server. */
export async function auditCommand(
  store: Store,
  action: string,
  changes: AuditDocument['changes'] = [],
): Promise<void> {
  await store.audit.insertOne({
    _id: newId(),
    at: new Date(),
    by: 'the command line',
    address: '',
    changes,
    action,
  });
}
