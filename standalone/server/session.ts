// One DDP connection.
import type { IncomingMessage } from 'node:http';
import EJSON from 'ejson';
import type { WebSocket } from 'ws';
import { only } from '../only';
import { MeteorError, type Message, type WireError } from '../protocol';
import { signedIn } from './login';
import { MergeBox } from './merge-box';
import { currentInvocation, methods, publications, socketHooks } from './state';
import type { Connection, Invocation, Subscription } from './state';
import { randomId, users } from './users';

const PING_EVERY_MS = 15_000;
const MAX_UNSENT_BYTES = 64 * 1024 * 1024;
const MAX_QUEUED_MESSAGES = 50_000;

/** One run of a publication. A change of user replaces it with a new one. */
interface Run {
  request: Message;
  stopCallbacks: (() => void)[];
}

function toWire(thrown: unknown, during: string): WireError {
  if (!(thrown instanceof MeteorError)) console.error(`Exception in ${during}:`, thrown);
  const error = thrown instanceof MeteorError ? thrown : new MeteorError(500, 'Internal server error');
  return { ...error, message: error.message } as WireError;
}

function parse(text: string): Message | undefined {
  try {
    const value: unknown = EJSON.parse(text);
    return value && typeof value === 'object' ? (value as Message) : undefined;
  } catch {
    return undefined;
  }
}

/** Behind proxies, Meteor trusts the header only if it has exactly one entry for each. */
function addressOf({ socket, headers }: IncomingMessage): string | null {
  const proxies = Number(process.env.HTTP_FORWARDED_COUNT) || 0;
  const forwarded = headers['x-forwarded-for']?.toString().split(',') ?? [];
  if (proxies === 0) return socket.remoteAddress ?? null;
  return forwarded.length === proxies ? (forwarded[0]?.trim() ?? null) : null;
}

export class Session {
  private readonly connection: Connection;
  private readonly box = new MergeBox((message) => this.send(message));
  private readonly runs = new Map<string, Run>();
  private userId: string | null = null;
  private connected = false;
  private heard = true;
  /** Meteor handles a connection's messages one after another, and drops those left when it closes. */
  private queue = Promise.resolve();
  private queued = 0;

  constructor(
    private readonly socket: WebSocket,
    request: IncomingMessage,
  ) {
    this.connection = { id: randomId(), clientAddress: addressOf(request), close: () => socket.close() };
    let pinged = false;
    const heartbeat = setInterval(() => {
      if (!this.heard && pinged) socket.terminate();
      pinged = !this.heard;
      if (pinged) this.send({ msg: 'ping' });
      this.heard = false;
    }, PING_EVERY_MS);
    socket.on('message', (data, isBinary) => socket.emit('data', isBinary ? data : String(data)));
    // After an error, ws closes the connection itself, with a code that says why.
    socket.on('data', (text: unknown) => this.receive(String(text))).on('error', () => {});
    for (const hook of socketHooks) hook(socket);
    socket.on('close', () => {
      clearInterval(heartbeat);
      for (const id of this.runs.keys()) this.stop(id);
      void this.queue.then(() => signedIn.delete(this.connection.id));
    });
  }

  private send(message: Message): void {
    if (this.socket.bufferedAmount > MAX_UNSENT_BYTES) this.socket.terminate();
    if (this.socket.readyState === this.socket.OPEN) this.socket.send(EJSON.stringify(message as never));
  }

  private enqueue(work: () => Promise<void>): void {
    if (++this.queued > MAX_QUEUED_MESSAGES) this.socket.terminate();
    this.queue = this.queue
      .then(() => (this.socket.readyState === this.socket.CLOSED ? undefined : work()))
      .catch((error: unknown) => console.error('Exception in a DDP session:', error))
      .finally(() => this.queued--);
  }

  private refuse(reason: string, offendingMessage?: Message): void {
    this.send({ msg: 'error', reason, offendingMessage });
  }

  private receive(text: string): void {
    this.heard = true;
    const message = parse(text);
    if (!message?.msg) return this.refuse('Bad request', message);
    const { msg, id } = message;
    if (msg === 'connect') this.connect(message);
    else if (!this.connected) this.refuse('Must connect first', message);
    else if (msg === 'ping') this.send({ msg: 'pong', id: typeof id === 'string' ? id : undefined });
    else if (msg !== 'pong') this.enqueue(() => this.handle(message));
  }

  private async handle(message: Message): Promise<void> {
    const { msg, id, name, method, params = [] } = message;
    const isWellFormed = typeof id === 'string' && Array.isArray(params);
    if (msg === 'method') {
      if (isWellFormed && typeof method === 'string') await this.call(id, method, params);
      else this.refuse('Malformed method invocation', message);
    } else if (msg === 'sub') {
      if (!isWellFormed || typeof name !== 'string') this.refuse('Malformed subscription', message);
      else if (!this.runs.has(id)) await this.subscribe(id, message);
    } else if (msg === 'unsub' && isWellFormed) this.stop(id);
    else this.refuse('Bad request', message);
  }

  private connect(message: Message): void {
    if (this.connected) return this.refuse('Already connected', message);
    const { version, support } = message;
    this.connected = version === '1' && Array.isArray(support) && support.includes(version);
    this.send(
      this.connected ? { msg: 'connected', session: this.connection.id } : { msg: 'failed', version: '1' },
    );
    if (!this.connected) this.socket.close();
  }

  /** Resolves when the next message may be handled: at the method's end, or when it unblocks. */
  private call(id: string, name: string, parameters: unknown[]): Promise<void> {
    return new Promise((unblock) => {
      const { userId, connection } = this;
      const invocation = only<Invocation>('MethodInvocation', {
        userId,
        connection,
        unblock,
        setUserId: (next) => this.setUserId(next),
      });
      const run = async (): Promise<unknown> => {
        const handler = methods.get(name);
        if (!handler) throw new MeteorError(404, `Method '${name}' not found`);
        return handler.apply(invocation, parameters);
      };
      void currentInvocation
        .run(invocation, run)
        .then(
          (result) => ({ result }),
          (error: unknown) => ({ error: toWire(error, `method ${name}`) }),
        )
        .then((outcome) => {
          const replies = [
            { msg: 'updated', methods: [id] },
            { msg: 'result', id, ...outcome },
          ];
          for (const reply of methods.has(name) ? replies : replies.reverse()) this.send(reply);
          unblock();
        });
    });
  }

  private async subscribe(id: string, request: Message): Promise<void> {
    const run: Run = { request, stopCallbacks: [] };
    this.runs.set(id, run);
    const isLive = (): boolean => this.runs.get(id) === run;
    const update: Subscription['added'] = (collection, documentId, fields) =>
      isLive() && this.box.update(run, collection, documentId, fields);
    const subscription = only<Subscription>('Subscription', {
      userId: this.userId,
      connection: this.connection,
      added: update,
      changed: update,
      removed: (collection, documentId) => this.box.update(run, collection, documentId),
      onStop: (callback) => (isLive() ? run.stopCallbacks.push(callback) : callback()),
      error: (error) => isLive() && this.stop(id, toWire(error, `publication ${id}`)),
      ready: () => isLive() && this.send({ msg: 'ready', subs: [id] }),
    });
    try {
      const handler = publications.get(request.name ?? '');
      if (!handler) throw new MeteorError(404, `Subscription '${request.name}' not found`);
      await handler.apply(subscription, request.params ?? []);
    } catch (error) {
      this.stop(id, toWire(error, `publication ${request.name}`));
    }
  }

  private stop(id: string, error?: WireError): void {
    const run = this.runs.get(id);
    this.runs.delete(id);
    for (const callback of run?.stopCallbacks ?? []) callback();
    if (run) this.box.withdraw(run);
    this.send({ msg: 'nosub', id, error });
  }

  /** Every publication runs again as the new user. The old documents go last, so the client sees only the difference. */
  private async setUserId(userId: string | null): Promise<void> {
    if (this.userId && this.userId !== userId) this.box.withdraw(this);
    this.userId = userId;
    for (const [id, previous] of [...this.runs]) {
      for (const callback of previous.stopCallbacks.splice(0)) callback();
      if (this.runs.has(id)) await this.subscribe(id, previous.request);
      this.box.withdraw(previous);
    }
    // accounts-base publishes the user's own name unasked.
    const user = userId && (await users.findOne({ _id: userId }, { projection: { username: 1 } }));
    if (user) this.box.update(this, 'users', user._id, { username: user.username });
  }
}
