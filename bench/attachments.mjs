// How far a 100 MB upload and download raise a server's memory. Linux only, since it reads /proc.
//   node bench/attachments.mjs            starts a new standalone server for each step
//   node bench/attachments.mjs URL PID    measures a running server, as ADMIN_USERNAME with ADMIN_PASSWORD
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { engineEnvironment } from '../tests/support/engine.mjs';

const MEGABYTE = 1024 * 1024;
const GOAL_MEGABYTES = 50;
const { ADMIN_USERNAME = 'admin', ADMIN_PASSWORD = 'a bench password' } = process.env;
const file = randomBytes(100 * MEGABYTE).fill(Buffer.from([0x1f, 0x8b, 8]), 0, 3);

async function startServer(DATA_DIR) {
  const probe = net.createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const PORT = String(probe.address().port);
  await once(probe.close(), 'close');
  const run = fileURLToPath(new URL('../standalone/run.mjs', import.meta.url));
  const child = spawn(process.execPath, [run, 'start'], {
    env: {
      PATH: process.env.PATH,
      METEOR_SETTINGS: process.env.METEOR_SETTINGS,
      HOME: os.homedir(),
      PORT,
      DATA_DIR,
      ADMIN_USERNAME,
      ADMIN_PASSWORD,
      ...engineEnvironment(),
    },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  for (;;) {
    const [, root, pid] = /running at (\S+) \(process (\d+)\)/.exec(output) ?? [];
    if (root) return { root, pid, stop: () => child.kill() && exited };
    assert.equal(child.exitCode, null, output);
    await sleep(100);
  }
}

async function connect(root) {
  const headers = {};
  async function send(method, route, body) {
    const response = await fetch(new URL(route, root.replace(/\/*$/, '/')), { method, headers, body });
    if (!response.ok) assert.fail(await response.text());
    return response;
  }
  const json = async (...request) => (await send(...request)).json();
  const login = JSON.stringify({ username: ADMIN_USERNAME, password: ADMIN_PASSWORD });
  headers.authorization = `Bearer ${(await json('POST', 'users/login', login)).token}`;
  const incident = await json('POST', 'methods/incidents.create', '{"title": "Memory bench"}');
  return { send, json, query: `incidentId=${incident._id}&name=bench.gz` };
}

function megabytes(pid, field) {
  return new RegExp(`${field}:\\s+(\\d+)`).exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** The kernel's own high-water mark misses no peak. Writing 5 resets it. */
async function measure(step, pid, work) {
  await sleep(3000);
  fs.writeFileSync(`/proc/${pid}/clear_refs`, '5');
  const [before, started] = [megabytes(pid, 'VmRSS'), performance.now()];
  await work();
  const rise = megabytes(pid, 'VmHWM') - before;
  const seconds = (performance.now() - started) / 1000;
  console.log(`${step}: ${before.toFixed(0)} MB + ${rise.toFixed(0)} MB, in ${seconds.toFixed(1)} s`);
  if (rise >= GOAL_MEGABYTES) process.exitCode = 1;
}

let attachmentId;
const steps = {
  async 'Upload in one request'({ json, query }) {
    attachmentId = (await json('POST', `api/attachments?${query}`, file))._id;
  },
  async 'Upload in parts of 1 MB'({ json, query }) {
    const { _id } = await json('POST', `api/uploads?${query}&size=${file.length}`);
    for (let offset = 0; offset < file.length; offset += MEGABYTE)
      await json('PUT', `api/uploads/${_id}?offset=${offset}`, file.subarray(offset, offset + MEGABYTE));
  },
  async Download({ send }) {
    const response = await send('GET', `api/attachments/${attachmentId}`);
    assert.ok(file.equals(Buffer.from(await response.arrayBuffer())));
  },
};

const [root, pid] = process.argv.slice(2);
const dataFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'perseid-bench-'));
try {
  for (const [name, step] of Object.entries(steps)) {
    // A new process each time, or one step would reuse the memory that the last one took.
    const server = root ? { root, pid } : await startServer(dataFolder);
    try {
      const client = await connect(server.root);
      await measure(name, server.pid, () => step(client));
    } finally {
      await server.stop?.();
    }
  }
} finally {
  fs.rmSync(dataFolder, { recursive: true, force: true, maxRetries: 5 });
}
