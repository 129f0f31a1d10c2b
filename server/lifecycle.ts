import { Meteor } from 'meteor/meteor';
import { WebApp } from 'meteor/webapp';
import { messageOf, Refusal } from '../imports/core/errors';
import type { Engine } from '../imports/engine/engine';
import { startServer, type Server } from './start';

const SHUTDOWN_LIMIT_MS = 8000;

function abort(error: unknown): never {
  const problems = error instanceof Refusal && error.code === 'invalid' ? Object.entries(error.details) : [];
  const lines = problems.map(([key, message]) => `\n  ${key || 'The whole file'}: ${message}`);
  console.error(
    `Perseid cannot start. ${lines.length > 0 ? `The settings are wrong:${lines.join('')}` : messageOf(error)}`,
  );
  process.exit(1);
}

function stopOnSignal(engine: Engine): void {
  let stopping = false;
  function stop(): void {
    // npm passes on the Ctrl+C that the terminal has delivered already.
    if (stopping) return;
    stopping = true;
    // What an alert in flight or an absent database leaves undone is taken up at the next start.
    setTimeout(() => process.exit(0), SHUTDOWN_LIMIT_MS);
    engine.stop().then(
      () => process.exit(0),
      (error: unknown) => {
        console.error(`The last checks could not be written: ${messageOf(error)}`);
        process.exit(1);
      },
    );
  }
  process.on('SIGTERM', stop).on('SIGINT', stop);
}

async function begin({ startChecking, setupLink, services }: Server): Promise<void> {
  stopOnSignal(await startChecking());
  console.log(`Perseid is running at ${Meteor.absoluteUrl()} (process ${process.pid})`);
  if (!services.areSecretsSealed)
    console.log('Secrets are stored unencrypted. Set SECRETS_KEY to seal them.');
  if (setupLink) console.log(`Create the first admin with this one-time link: ${setupLink}`);
}

export async function runServer(): Promise<void> {
  const server = await startServer(Meteor.settings, process.env).catch(abort);
  WebApp.onListening(() => void begin(server).catch(abort));
}
