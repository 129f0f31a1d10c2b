// The copies in the folder or the bucket: their names, their verification, and which of them go.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { Objects } from '../../storage/objects';

/** Names sort by time, and have no colon, which Windows forbids. */
export function nameOf(installId: string, at: Date): string {
  return `perseid-${installId}-${at.toISOString().replace(/[:.]/g, '-')}.backup`;
}

function isOwn(installId: string, name: string): boolean {
  return new RegExp(`^perseid-${installId}-\\d{4}-\\d\\d-\\d\\dT(\\d\\d-){3}\\d{3}Z\\.backup$`).test(name);
}

async function digestOf(content: AsyncIterable<Buffer>, signal: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  for await (const data of content) {
    signal.throwIfAborted();
    hash.update(data);
  }
  return hash.digest('hex');
}

/** `file` has been inspected, so a copy that has the same bytes is whole too. */
export async function copyAndVerify(
  objects: Objects,
  { file, name, bytes }: { file: string; name: string; bytes: number },
  signal: AbortSignal,
): Promise<void> {
  // A generator, so that the file is opened only if the destination gets as far as reading it.
  async function* read(start: number, end: number): AsyncGenerator<Buffer> {
    yield* createReadStream(file, { start, end: end - 1, signal });
  }
  const digest = await digestOf(read(0, bytes), signal);
  await objects.put(name, bytes, read);
  const isSame =
    (await objects.sizeOf(name)) === bytes &&
    (await digestOf(objects.read(name, 0, bytes), signal)) === digest;
  if (isSame) return;
  // If this fails, the next pruning removes it.
  await objects.remove(name).catch(() => {});
  throw new Error('The copy that was read back differs from what was written');
}

interface Pruning {
  installId: string;
  keep: number;
  /** It stays even if a wrong clock has given others later names. */
  newest: string;
  unverified: string[];
}

/** Those of `names` that may go, the oldest first. */
export function surplusOf(names: string[], { installId, keep, newest, unverified }: Pruning): string[] {
  const others = names.filter((name) => isOwn(installId, name) && name !== newest).sort();
  const good = others.filter((name) => !unverified.includes(name));
  const kept = new Set(good.reverse().slice(0, keep - 1));
  return others.filter((name) => !kept.has(name));
}
