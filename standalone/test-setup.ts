// What `meteor test` provides: a database, and a web server without the app's main module.
// The app's modules read the environment as they load, so this runs before the tests' bundle does.
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { startDatabase } from './database/supervisor';

async function freePort(): Promise<number> {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function setUp(): Promise<void> {
  const dataFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'perseid-test-'));
  const [MONGO_URL, PORT] = [await startDatabase(dataFolder), String(await freePort())];
  process.on('exit', () => fs.rmSync(dataFolder, { recursive: true, force: true }));
  Object.assign(process.env, {
    MONGO_URL,
    PORT,
    BIND_IP: '127.0.0.1',
    ROOT_URL: `http://127.0.0.1:${PORT}`,
    METEOR_SETTINGS: '',
  });
  createRequire(__filename)(String(process.env.PERSEID_TESTS));
}

setUp().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
