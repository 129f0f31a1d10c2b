import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { headersTooLarge, MAX_HEADER_BYTES } from './message';

/** Room for the largest headers, interim replies, and the start of a body that came along with them. */
const MAX_RECORDED_BYTES = 4 * MAX_HEADER_BYTES;

function ignore(): void {}

/** Takes the place of a socket. Destroying it leaves the socket open. */
class StandIn extends Duplex {
  /** Without `sends`, what is written is dropped. */
  constructor(
    private socket: Socket | undefined,
    private readonly sends: boolean,
  ) {
    super();
    this.on('error', ignore);
  }

  override _read(): void {
    this.socket?.resume();
  }

  override _writev(parts: { chunk: Buffer }[], done: () => void): void {
    if (this.sends) this.socket?.write(Buffer.concat(parts.map(({ chunk }) => chunk)));
    done();
  }

  /** undici keeps it alive until the next full collection, and through the socket it would keep the whole check. */
  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.socket = undefined;
    done(error);
  }

  /**
   * Has the parser read `chunk` at once. undici ends every connection with an error of its own making, and
   * that error's stack, which nobody reads, would cost a tenth of a check's CPU.
   */
  feed(chunk: Buffer): void {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    try {
      if (!this.push(chunk)) this.socket?.pause();
      if (this.sends) this.emit('readable');
    } finally {
      Error.stackTraceLimit = limit;
    }
  }
}

/**
 * Stands between a socket and a parser, and keeps what has arrived. If the parser gives up, another
 * can read the same reply, so a request that changes something is never sent twice.
 */
export class Recording {
  stream: StandIn;
  private chunks: Buffer[] | undefined = [];
  private size = 0;

  constructor(private readonly socket: Socket) {
    this.stream = new StandIn(socket, true);
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('end', () => this.stream.push(null));
    socket.on('error', (error) => this.stream.destroy(error));
    if (socket.destroyed) this.stream.destroy(socket.errored ?? undefined);
  }

  get received(): Buffer {
    return Buffer.concat(this.chunks ?? []);
  }

  /** A stream that gives `start` in place of what has arrived, then the rest. */
  replay(start: Buffer): Duplex {
    this.stream = new StandIn(this.socket, false);
    this.stream.push(start);
    if (this.socket.destroyed || this.socket.readableEnded) this.stream.push(null);
    return this.stream;
  }

  stop(): void {
    this.chunks = undefined;
  }

  private receive(chunk: Buffer): void {
    this.chunks?.push(chunk);
    this.size += chunk.length;
    if (this.chunks && this.size > MAX_RECORDED_BYTES) this.socket.destroy(headersTooLarge());
    else this.stream.feed(chunk);
  }
}
