// Builds the launcher, the server and the client into .build/, unless their sources are unchanged.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const root = fileURLToPath(new URL('..', import.meta.url));
const output = path.join(root, '.build');

function hashSources() {
  const hash = createHash('sha256').update(fs.readFileSync(path.join(root, 'package-lock.json')));
  for (const folder of ['client', 'server', 'imports', 'standalone', 'demo', 'cli']) {
    const entries = fs.readdirSync(path.join(root, folder), { recursive: true, withFileTypes: true });
    const files = entries
      .filter((entry) => entry.isFile())
      .map((entry) => path.join(entry.parentPath, entry.name));
    for (const file of files.sort()) hash.update(path.relative(root, file)).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

async function build() {
  const { clientBundle, compile, nodeBundle } = await import('./bundles.mjs');
  const entries = {
    launcher: './standalone/launcher.ts',
    database: './standalone/database/process.ts',
    server: ['./standalone/server/globals.ts', './server/main.ts', './standalone/server/listen.ts'],
  };
  const client = path.join(output, 'client');
  await compile([nodeBundle(entries, path.join(output, 'node')), clientBundle(client)]);
  for (const name of fs.readdirSync(client)) {
    fs.writeFileSync(path.join(client, `${name}.gz`), gzipSync(fs.readFileSync(path.join(client, name))));
  }
}

const stamp = path.join(output, 'sources.sha256');
const sources = hashSources();
if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== sources) {
  console.log('Building…');
  fs.rmSync(stamp, { force: true });
  await build();
  fs.writeFileSync(stamp, sources);
}
