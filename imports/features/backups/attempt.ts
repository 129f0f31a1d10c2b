// One attempt at a backup: take it, copy it to the destination, verify the copy, and only then remove older ones.
import path from 'node:path';
import type { Inspection } from '../../backup/inspect';
import { formatDuration } from '../../core/duration';
import { messageOf } from '../../core/errors';
import { oneLine, shorten } from '../../core/text';
import type { MadeBackup } from '../../db/documents/backups';
import { createMutex } from '../../jobs/mutex';
import type { Objects } from '../../storage/objects';
import { openObjects } from '../../storage/open-objects';
import type { BackupDeps } from './deps';
import { copyAndVerify, nameOf, surplusOf } from './destination';
import { SCHEDULE } from './schedule';
import { withScratch } from './scratch';

const MAX_WARNINGS = 5;
const MAX_UNVERIFIED = 100;

export interface Made extends Pick<MadeBackup, 'name' | 'bytes' | 'warnings' | 'isUnpruned'> {
  removed: string[];
}

/**
 * A call to a disk that hangs cannot be ended, and holds one of the few threads that look-ups of names need too.
 * So an attempt waits for the one before it, even if that was given up.
 */
const inTurn = createMutex();

/** The text may come from the destination's server. */
export function reasonOf(error: unknown): string {
  return shorten(oneLine(messageOf(error)), 500);
}

/** The code for backups, and its driver, are loaded only by those who use them. */
async function take(
  url: string,
  file: string,
  warn: (sentence: string) => void,
  signal: AbortSignal,
): Promise<Inspection> {
  const { withOwnConnection } = await import('../../backup/connected');
  const { takeBackup } = await import('../../backup/take');
  return withOwnConnection(url, signal, (database) => takeBackup(database, file, warn));
}

/** The new backup is good whatever happens here, and trying again would only add another. */
async function prune(deps: BackupDeps, objects: Objects, made: Made, signal: AbortSignal): Promise<Made> {
  const { store, links, settings } = deps;
  const removed: string[] = [];
  try {
    const { unverified = [] } = (await store.backups.findOne(SCHEDULE)) ?? {};
    const pruning = { installId: links.installId, keep: settings.keep, newest: made.name, unverified };
    for (const name of surplusOf(await objects.list(''), pruning)) {
      signal.throwIfAborted();
      await objects.remove(name);
      removed.push(name);
    }
    await store.backups.updateOne(SCHEDULE, { $pullAll: { unverified } });
    return { ...made, removed };
  } catch (error) {
    const warnings = [...made.warnings, `Older backups were not removed. ${reasonOf(error)}`];
    return { ...made, removed, warnings, isUnpruned: true };
  }
}

async function make(deps: BackupDeps, folder: string, signal: AbortSignal): Promise<Made> {
  const { store, links, settings, databaseUrl, now } = deps;
  signal.throwIfAborted();
  const name = nameOf(links.installId, now());
  const [file, warnings] = [path.join(folder, name), [] as string[]];
  const warn = (sentence: string): void => void (warnings.length < MAX_WARNINGS && warnings.push(sentence));
  const { bytes } = await take(databaseUrl, file, warn, signal);
  const objects = await openObjects(settings.store);
  // Noted only now, so that a database which is restored from this backup does not take it for unverified.
  await store.backups.updateOne(SCHEDULE, {
    $push: { unverified: { $each: [name], $slice: -MAX_UNVERIFIED } },
  });
  await copyAndVerify(objects, { file, name, bytes }, signal);
  await store.backups.updateOne(SCHEDULE, { $pull: { unverified: name } });
  return prune(deps, objects, { name, bytes, warnings, removed: [] }, signal);
}

/** It fails as soon as `interrupted` aborts or its time is up, without waiting for a step that hangs. */
export async function attemptBackup(deps: BackupDeps, interrupted: AbortSignal): Promise<Made> {
  const [{ timeout }, limit] = [deps.settings, new AbortController()];
  const tooLong = new Error(`It was not done within its timeout of ${formatDuration(timeout)}`);
  const timer = setTimeout(() => limit.abort(tooLong), timeout);
  const signal = AbortSignal.any([interrupted, limit.signal]);
  const untilAborted = (work: Promise<Made>): Promise<Made> =>
    new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      work.then(resolve, reject);
      signal.throwIfAborted();
    });
  try {
    return await withScratch((folder) => untilAborted(inTurn(() => make(deps, folder, signal))));
  } finally {
    clearTimeout(timer);
  }
}
