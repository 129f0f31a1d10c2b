import { freePort } from '../support/servers';
import { launch } from './processes';

/** A Redis that keeps nothing on disk, so `start` after `stop` gives an empty one at the same address. */
export async function startRedis() {
  const port = String(await freePort());
  let running;
  async function start() {
    running = launch('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '']);
    await running.untilOutput(/Ready to accept/);
  }
  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    pid: () => running.child.pid,
    start,
    stop: () => running.stop(),
  };
}
