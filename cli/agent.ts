import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../imports/core/duration';
import { Agent } from '../imports/engine/agents/remote/agent';
import { createLog } from '../imports/engine/log';
import { createNetwork } from '../imports/probes/network/network';
import { isRange } from '../imports/probes/network/policy';
import { meterStalls } from '../imports/probes/stalls';
import { wrongUsage } from './errors';
import { connectToServer, type ServerOptions } from './server';

const CALL_TIMEOUT_MS = 10 * SECOND;
const LAST_REPORT_MS = 3 * SECOND;

export interface AgentOptions extends ServerOptions {
  deny?: string[];
  allow?: string[];
}

/** Runs until a signal, or until the server refuses the token. */
export async function runAgent(options: AgentOptions): Promise<void> {
  const { deny = [], allow = [] } = options;
  const wrong = [...deny, ...allow].find((range) => !isRange(range));
  if (wrong !== undefined)
    throw wrongUsage(`"${wrong}" is not an IP address, or a range such as 10.0.0.0/8.`);
  const server = connectToServer(options);
  const agent = new Agent({
    log: createLog(process.env.LOG_LEVEL),
    environment: { network: createNetwork({ deny, allow }), stalls: meterStalls() },
    call: (route, body) =>
      server.request(`/api/agent/${route}`, {
        method: 'POST',
        body,
        signal: AbortSignal.timeout(CALL_TIMEOUT_MS),
      }),
  });
  await Promise.race([agent.refused, once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  await Promise.race([agent.stop(), sleep(LAST_REPORT_MS)]);
}
