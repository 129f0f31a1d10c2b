// Prometheus's blackbox_exporter on the same targets, as the yardstick for CPU.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'undici';
import { freePort } from '../../tests/support/servers';
import { until } from '../../tests/support/wait';
import { launch, temporaryFolder } from '../../tests/system/processes';
import { cpuOf } from './usage';

const PROGRAM = 'prometheus-blackbox-exporter';
const CONNECTIONS = 16;

/** Its CPU per probe at `rate` probes a second, or at what it manages. Nothing, if it is not installed. */
export async function measureBlackbox(targets, rate, seconds) {
  if (spawnSync(PROGRAM, ['--version']).error) return undefined;
  const file = path.join(temporaryFolder(), 'blackbox.yml');
  const http = {
    method: 'HEAD',
    preferred_ip_protocol: 'ip4',
    tls_config: { ca_file: targets.authorityFile },
  };
  fs.writeFileSync(file, JSON.stringify({ modules: { head: { prober: 'http', http } } }));
  const address = `127.0.0.1:${await freePort()}`;
  const exporter = launch(PROGRAM, [`--config.file=${file}`, `--web.listen-address=${address}`]);
  const pool = new Pool(`http://${address}`, { connections: CONNECTIONS });
  async function probe(index) {
    const reply = await pool.request({
      method: 'GET',
      path: `/probe?module=head&target=${targets.urlOf(index)}`,
    });
    return /^probe_success 1$/m.test(await reply.body.text());
  }
  await until(() => probe(0));

  const [started, cpuBefore] = [performance.now(), cpuOf(exporter.child.pid)];
  let probes = 0;
  async function keepProbing() {
    while (performance.now() - started < seconds * 1000) {
      const index = probes++;
      const wait = started + (index * 1000) / rate - performance.now();
      if (wait > 0) await sleep(wait);
      if (!(await probe(index))) throw new Error('A probe of blackbox_exporter failed');
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, keepProbing));
  const cpu = (cpuOf(exporter.child.pid) - cpuBefore) / probes;
  const perSecond = (probes * 1000) / (performance.now() - started);
  await Promise.all([pool.close(), exporter.stop()]);
  return { cpu, perSecond };
}
