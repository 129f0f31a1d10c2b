// Each chunk is copied a few times on its way through the socket and the driver. The copies lie outside V8's heap,
// so V8 lets tens of megabytes of them pile up before it collects. Asking for a minor collection keeps the pile low.
import { MEGABYTE } from '../core/attachments';
import { borrowCollector, type Collect } from '../engine/limits';

const COLLECT_EVERY_BYTES = 2 * MEGABYTE;

let collect: Collect | undefined;
let movedBytes = 0;

export function collectAfter(bytes: number): void {
  movedBytes += bytes;
  if (movedBytes < COLLECT_EVERY_BYTES) return;
  movedBytes = 0;
  collect ??= borrowCollector();
  collect({ type: 'minor' });
}
