// Relies on the internals of undici 7.30.5, so package.json names that exact version.
// tests/probes/http-basics.test.ts holds it, with the other http-*.test.ts beside it.
import type { Socket } from 'node:net';
import { Stream } from 'node:stream';

/**
 * Takes the place of a socket for undici, with as much of one as its HTTP/1 client uses. Destroying it leaves the
 * socket open. undici keeps it alive until the next full collection, and a real `Duplex` would bring those on.
 */
export class StandIn extends Stream {
  destroyed = false;
  errored: Error | undefined;
  private unread: Buffer | undefined;

  constructor(private socket: Socket | undefined) {
    super();
  }

  /** Has the parser read `chunk` at once. */
  feed(chunk: Buffer): void {
    if (this.destroyed) return;
    this.unread = this.unread ? Buffer.concat([this.unread, chunk]) : chunk;
    // undici ends every connection with an error of its own making, whose stack would cost a tenth of a check's CPU.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    try {
      this.emit('readable');
    } finally {
      Error.stackTraceLimit = limit;
    }
  }

  finish(): void {
    if (!this.destroyed) this.emit('end');
  }

  read(): Buffer | null {
    const { unread = null } = this;
    this.unread = undefined;
    return unread;
  }

  unshift(rest: Buffer): void {
    if (!this.destroyed && rest.length > 0) this.unread = rest;
  }

  write(data: string | Buffer, encoding?: BufferEncoding): boolean {
    this.socket?.write(data, encoding);
    return true;
  }

  cork(): void {
    this.socket?.cork();
  }

  uncork(): void {
    this.socket?.uncork();
  }

  destroy(error?: Error): this {
    if (this.destroyed) return this;
    this.destroyed = true;
    this.errored = error;
    // Through the socket, it would keep the whole check alive.
    this.socket = this.unread = undefined;
    process.nextTick(() => {
      if (error && this.listenerCount('error') > 0) this.emit('error', error);
      this.emit('close');
      this.removeAllListeners();
    });
    return this;
  }
}
