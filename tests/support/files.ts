import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterTest } from './servers';

export function temporaryFile(name, content?) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'perseid-test-'));
  afterTest(() => fs.rmSync(folder, { recursive: true }));
  if (content !== undefined) fs.writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}
