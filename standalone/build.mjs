// Builds the parts that are named (`node`, `client`) into the folder that is named first.
import path from 'node:path';
import { clientBundle, compile, nodeBundle } from './bundles.mjs';

const [output = '', ...parts] = process.argv.slice(2);
const client = path.join(output, 'client');
const entries = {
  cli: './cli/main.ts',
  database: './standalone/database/process.ts',
  server: ['./standalone/server/globals.ts', './server/main.ts', './standalone/server/listen.ts'],
};

await compile(
  parts.map((part) =>
    part === 'client' ? clientBundle(client) : nodeBundle(entries, path.join(output, part)),
  ),
);
