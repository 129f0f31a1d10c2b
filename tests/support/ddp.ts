import SimpleDdp from 'simpleddp';
import { WebSocket } from 'ws';
import { afterTest } from './servers';

/** A stock DDP client, connected until the test ends, and signed in if a token is given. */
export async function ddpClient(root, token?) {
  const client = new SimpleDdp({
    endpoint: `${root.replace(/^http/, 'ws')}/websocket`,
    SocketConstructor: WebSocket,
    autoReconnect: false,
  });
  afterTest(() => client.ddpConnection.disconnect());
  await client.connect();
  if (token) await client.call('login', { resume: token });
  return Object.assign(client, {
    documents: (name) => client.collections[name] ?? [],
    signIn: ({ username, password }) => client.call('login', { user: { username }, password }),
    /** Resolves to the subscription once it is ready. */
    async open(name, ...parameters) {
      const subscription = client.subscribe(name, ...parameters);
      await subscription.ready();
      return subscription;
    },
  });
}

/** The error that a call or a subscription ends with, or nothing. */
export function errorOf(promise) {
  return promise.then(
    () => undefined,
    (error) => error,
  );
}
