import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { createMutex } from '../../imports/jobs/mutex';
import { certificate, testAuthority } from '../../tests/support/certificates';
import { ROOT, temporaryFolder } from '../../tests/system/processes';

export async function startTargets({ https = false } = {}) {
  const child = fork(path.join(ROOT, 'bench', 'support', 'target-server.mjs'), { execArgv: [] });
  const inTurn = createMutex();
  const ask = (message) =>
    inTurn(async () => {
      child.send(message);
      return (await once(child, 'message'))[0];
    });
  const authorityFile = https ? path.join(temporaryFolder(), 'authority.pem') : undefined;
  if (authorityFile) fs.writeFileSync(authorityFile, testAuthority().cert);
  const { ports } = await ask({ certificate: https ? certificate({ issuer: testAuthority() }) : undefined });
  return {
    pid: child.pid,
    authorityFile,
    urlOf: (index) => `${https ? 'https' : 'http'}://127.0.0.1:${ports[index % ports.length]}/${index}`,
    behave: (behave) => ask({ behave }),
    /** `{ requests, paths, perSecond }` since the last `forget`. */
    seen: () => ask({}),
    forget: () => ask({ forget: true }),
    stop: () => child.kill(),
  };
}

/** The `monitors` of a settings file, with the ids m0, m1 and so on. */
export function monitorsFor(targets, count, fields = {}) {
  const entry = (index) => ({ name: `Service ${index}`, method: 'HEAD', url: targets.urlOf(index) });
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `m${index}`,
      { ...entry(index), interval: 5000, ...fields },
    ]),
  );
}
