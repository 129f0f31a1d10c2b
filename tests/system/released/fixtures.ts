// What a released Perseid stored and offered, and a database or a server made from its backup.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { MongoClient } from 'mongodb';
import { perseid as runCommand } from '../../support/cli';
import { startDatabase } from '../databases';
import { startPerseid } from '../perseid';

const FOLDER = path.resolve('tests', 'system', 'released');

export const FORMATS = fs.readdirSync(FOLDER).filter((name) => name.startsWith('format-'));

export const fixturePath = (format, name) => path.join(FOLDER, format, name);

export const readFixture = (format, name) => JSON.parse(fs.readFileSync(fixturePath(format, name), 'utf8'));

/** A clock that reads `date` now and runs on, with the environment that gives it to a Node process. */
export function clockAt(date) {
  const offset = new Date(date).getTime() - Date.now();
  return {
    now: () => Date.now() + offset,
    environment: {
      NODE_OPTIONS: `--require ${JSON.stringify(path.join(FOLDER, 'clock.cjs'))}`,
      CLOCK_OFFSET_MS: String(offset),
    },
  };
}

export async function countDocuments(url) {
  const client = new MongoClient(url);
  try {
    const counts = {};
    for (const collection of await client.db().collections())
      counts[collection.collectionName] = await collection.countDocuments();
    return counts;
  } finally {
    await client.close();
  }
}

/** The SHA-256 of what `user` downloads from `route`. */
export async function hashOfDownload(root, user, route) {
  const response = await fetch(root + route, { headers: { authorization: `Bearer ${user.token}` } });
  assert.equal(response.status, 200, route);
  return createHash('sha256')
    .update(Buffer.from(await response.arrayBuffer()))
    .digest('hex');
}

/** A database `{ url, stop }` with the backup in it, which no server has opened yet. */
export async function restoreReleased(format = 'format-1') {
  const database = await startDatabase();
  const { code, stderr } = await runCommand(['restore', fixturePath(format, 'perseid.backup')], {
    environment: { MONGO_URL: database.url },
  });
  if (code === 0) return database;
  await database.stop();
  throw new Error(`The backup of ${format} cannot be restored:\n${stderr}`);
}

/**
 * Starts a server on a database from `restoreReleased`, with the settings and key that the backup was made with.
 * On today's date it sweeps what has expired since. The `environment` of `clockAt(facts.takenAt)` prevents that.
 */
export function startOnReleased(database, { format = 'format-1', environment = {} } = {}) {
  const { settings, environment: recorded } = readFixture(format, 'facts.json');
  return startPerseid({ settings, environment: { ...recorded, MONGO_URL: database.url, ...environment } });
}
