import { SECOND } from '../../core/duration';
import { messageOf } from '../../core/errors';
import { Lock } from '../lock';
import type { Store } from '../store';
import { FORMAT, formatsOf, readableVersion, type FormatDocument, type Formats } from './format';
import type { Step } from './steps';

interface MigrationOptions {
  /** Is told of each step, and of waiting for another server. */
  report?: (sentence: string) => void;
  /** How long a holder of the lock may be silent before it counts as dead. */
  leaseMs?: number;
}

/** Reads before it writes, so that a database which is refused sees no write at all. */
async function readFormat(formats: Formats, newest: number): Promise<FormatDocument> {
  for (;;) {
    const stored = await formats.findOne(FORMAT);
    if (stored) return stored;
    await formats.updateOne(FORMAT, { $setOnInsert: { version: newest } }, { upsert: true });
  }
}

async function runStep(store: Store, step: Step, lock: Lock): Promise<void> {
  await lock.write({ $set: { version: step.to - 0.5 } });
  try {
    await step.run(store, lock.signal);
  } catch (error) {
    throw new Error(
      `The upgrade to format ${step.to} (${step.title}) failed, and is tried again at the next start: ${messageOf(error)}`,
      { cause: error },
    );
  }
  await lock.write({ $set: { version: step.to } });
}

/** Brings the database to the format of the last step, or waits while another server does. */
export async function migrate(
  store: Store,
  steps: readonly Step[],
  { report = () => {}, leaseMs = 20 * SECOND }: MigrationOptions = {},
): Promise<void> {
  if (steps.some(({ to }, index) => to !== index + 2))
    throw new Error('The steps must lead to format 2, then 3, and so on.');
  const [formats, newest] = [formatsOf(store), steps.length + 1];
  let hasWaited = false;
  for (;;) {
    const seen = await readFormat(formats, newest);
    const version = readableVersion(seen, newest);
    if (version === newest) return;
    if (seen.lock && !hasWaited) report('Waiting for another server, which was upgrading the database.');
    hasWaited ||= seen.lock !== undefined;
    const lock = await Lock.take(formats, seen, leaseMs);
    if (!lock) continue;
    try {
      for (const step of steps.filter(({ to }) => to > version)) {
        report(`Upgrading the database to format ${step.to}: ${step.title}`);
        await runStep(store, step, lock);
      }
    } catch (error) {
      // The server that took over finishes the work, and this one waits for it like any other.
      if (!lock.signal.aborted) throw error;
    } finally {
      await lock.release();
    }
  }
}
