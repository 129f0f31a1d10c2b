// Each chunk is copied a few times on its way through the socket and the driver. The copies lie outside V8's heap,
// so V8 lets tens of megabytes of them pile up before it collects. Asking for a minor collection keeps the pile low.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MEGABYTE } from '../../core/attachments';

const COLLECT_EVERY_BYTES = 2 * MEGABYTE;

type Collect = (options: { type: 'minor' }) => void;

let collect: Collect | undefined;
let movedBytes = 0;

/** The flag applies to contexts that are made while it is set, so the app's own gets no `gc`. */
function borrowCollector(): Collect {
  setFlagsFromString('--expose-gc');
  const borrowed = runInNewContext('globalThis.gc') as Collect | undefined;
  setFlagsFromString('--no-expose-gc');
  return borrowed ?? (() => {});
}

export function collectAfter(bytes: number): void {
  movedBytes += bytes;
  if (movedBytes < COLLECT_EVERY_BYTES) return;
  movedBytes = 0;
  collect ??= borrowCollector();
  collect({ type: 'minor' });
}
