import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import type { DatabaseOptions } from './process';

const RESTART_DELAY_MS = 500;
/** Room for a few of the engine's journal files, and for replaying them. */
const MIN_FREE_BYTES = 32 * 1024 * 1024;
const RUNNING_FILE = 'running.json';
const CLOSE_WAIT_MS = 15_000;

/**
 * Starts the embedded database, restarts it if it dies, and closes it when this process exits.
 * It listens on a private socket unless `port` is given. Resolves to its MONGO_URL.
 */
export async function startDatabase(dataFolder: string, port?: number): Promise<string> {
  fs.mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
  // Not under the data folder: a socket's path may be about 100 bytes long at most.
  const runFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'perseid-'));
  const socket = path.join(runFolder, 'db.sock');
  const listen = port === undefined ? { path: socket } : { host: '127.0.0.1', port };
  const options: DatabaseOptions = { dataFolder, runFolder, listen };
  let child: ChildProcess;
  let said = '';

  function launch(): Promise<void> {
    child = fork(path.join(__dirname, 'database.js'), [JSON.stringify(options)], {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      execArgv: [],
      // glibc keeps freed memory apart for each of the engine's threads, which makes the process a quarter larger.
      env: { MALLOC_ARENA_MAX: '1', ...process.env },
    });
    return new Promise((resolve, reject) => {
      child.once('exit', (code, signal) =>
        reject(new Error(`The database stopped at start (${signal ?? code})`)),
      );
      child.once('message', ({ error, code }: { error?: string; code?: string }) => {
        if (error) return reject(Object.assign(new Error(error), { code }));
        child.once('exit', (exitCode, signal) => restart(`The database stopped (${signal ?? exitCode})`));
        resolve();
      });
    });
  }

  function restart(cause: string): void {
    const { bavail, bsize } = fs.statfsSync(dataFolder);
    const full = `The disk that holds ${dataFolder} is full. The database starts again once there is room.`;
    const words = bavail * bsize < MIN_FREE_BYTES ? full : `${cause}. Starting it again.`;
    if (words !== full || said !== full) console.error((said = words));
    if (words === full) return void setTimeout(() => restart(cause), RESTART_DELAY_MS);
    setTimeout(() => void launch().catch((error: Error) => restart(error.message)), RESTART_DELAY_MS);
  }

  // Blocking is the only way to wait in an exit handler, and it lets the app end with a plain process.exit().
  process.on('exit', () => {
    const deadline = performance.now() + CLOSE_WAIT_MS;
    const closing = started && child.kill('SIGUSR2');
    while (closing && fs.existsSync(runFolder) && performance.now() < deadline) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
    fs.rmSync(runFolder, { recursive: true, force: true });
  });

  let started = false;
  await launch();
  started = true;
  const host = port === undefined ? encodeURIComponent(socket) : `127.0.0.1:${port}`;
  // Without the journal, the engine acknowledges writes that a crash then loses.
  const url = `mongodb://${host}/perseid?directConnection=true&journal=true`;
  fs.writeFileSync(path.join(dataFolder, RUNNING_FILE), JSON.stringify({ url, ...options }));
  return url;
}

/** A socket's file outlives a power cut, so only an answer shows that a server has the database open. */
function answers(listen: net.ListenOptions): Promise<boolean> {
  const socket = net.connect(listen as net.NetConnectOpts);
  return once(socket, 'connect').then(
    () => Boolean(socket.destroy()),
    () => false,
  );
}

/** The MONGO_URL of a data folder, whether a server has it open or not. With `create`, the folder may be new. */
export async function reachDatabase(dataFolder: string, create = false): Promise<string> {
  const file = path.join(dataFolder, RUNNING_FILE);
  if (!create && !fs.existsSync(file))
    throw new Error(`There is no database in ${dataFolder}. Set DATA_DIR or MONGO_URL.`);
  if (!fs.existsSync(file)) return startDatabase(dataFolder);
  const running = JSON.parse(fs.readFileSync(file, 'utf8')) as DatabaseOptions & { url: string };
  const isOpen = fs.existsSync(running.runFolder) && (!running.listen || (await answers(running.listen)));
  return isOpen ? running.url : startDatabase(dataFolder);
}
