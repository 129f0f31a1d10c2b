// Runs the real `perseid` command. It works in system tests, and in tests inside the server's process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

/** Meteor runs tests in a folder of its own, and leaves PWD as it was. */
export const PROJECT = process.env.PERSEID_ROOT ?? process.env.PWD;

const OWN =
  /^(PORT|BIND_IP|ROOT_URL|MONGO_URL|SECRETS_KEY.*|MAIL_URL|METEOR_SETTINGS|DATA_DIR|ADMIN_\w+|PERSEID_(URL|TOKEN)|npm_lifecycle_event|INIT_CWD)$/;

/** The environment without the developer's own Perseid settings, or those of the server that runs the tests. */
export function cleanEnvironment() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN.test(name)));
}

/** Gives `{ code, stdout, stderr, json }` once the command has ended. `json` throws unless all of stdout is JSON. */
export async function perseid(parameters, { environment = {}, input = '', cwd = PROJECT } = {}) {
  const child = spawn(process.execPath, [path.join(PROJECT, 'standalone', 'run.mjs'), ...parameters], {
    cwd,
    env: { ...cleanEnvironment(), ...environment },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => {}).end(input);
  const [code] = await once(child, 'close');
  return {
    code,
    ...output,
    get json() {
      return JSON.parse(output.stdout);
    },
  };
}
