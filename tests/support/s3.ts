// A real S3 server on loopback: SeaweedFS. It holds writes back until it has run for 15 s.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { needProgram } from './machine';
import { freePort } from './ports';
import { until } from './wait';

const KEYS = { accessKeyId: 'perseid', secretAccessKey: 'an-s3-secret-to-look-for' };
const BUCKET = 'perseid';

async function portFlags() {
  const flags = [];
  for (const part of ['master', 'volume', 'filer', 's3'])
    flags.push(`-${part}.port=${await freePort()}`, `-${part}.port.grpc=${await freePort()}`);
  return flags;
}

/** For a `before` hook, whose `this` is `test`. `config()` gives the settings of a new, empty place in its bucket. */
export async function startS3(test) {
  needProgram(test, 'weed');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'perseid-s3-'));
  const credentials = [{ accessKey: KEYS.accessKeyId, secretKey: KEYS.secretAccessKey }];
  const identities = [{ name: 'perseid', credentials, actions: ['Admin', 'Read', 'Write', 'List'] }];
  fs.writeFileSync(path.join(folder, 's3.json'), JSON.stringify({ identities }));
  const ports = await portFlags();
  const portOf = (part) => ports.find((flag) => flag.startsWith(`-${part}.port=`)).split('=')[1];
  const flags = [
    ...['-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-dir=.', '-master.telemetry=false', '-master.peers=none'],
    ...['-master.volumeSizeLimitMB=1024', '-volume.max=20', '-volume.minFreeSpace=0'],
    ...[
      '-s3',
      '-s3.config=s3.json',
      '-s3.port.iceberg=0',
      '-s3.localSocket=s3.sock',
      '-filer.localSocket=filer.sock',
    ],
  ];
  const child = spawn('weed', ['server', ...flags, ...ports], { cwd: folder, stdio: 'ignore' });
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);

  const endpoint = `http://127.0.0.1:${portOf('s3')}`;
  const filer = `http://127.0.0.1:${portOf('filer')}/buckets/${BUCKET}/`;
  // The filer makes the bucket, and answers only once there is a volume to write to.
  const write = () => fetch(`${filer}ready`, { method: 'PUT', body: 'ready' });
  await until(async () => (await write()).ok && (await fetch(endpoint)), 60_000);
  let places = 0;
  return {
    port: Number(portOf('s3')),
    config: () => ({
      type: 's3',
      endpoint,
      region: 'us-east-1',
      bucket: BUCKET,
      prefix: `place/${++places}`,
      ...KEYS,
    }),
    async stop() {
      kill();
      process.off('exit', kill);
      await exited;
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
