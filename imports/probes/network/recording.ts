import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { headersTooLarge, MAX_HEADER_BYTES } from './message';

/** Room for the largest headers, interim replies, and the start of a body that came along with them. */
const MAX_RECORDED_BYTES = 4 * MAX_HEADER_BYTES;

/**
 * Stands between a socket and a parser, and keeps what has arrived. If the parser gives up, another
 * can read the same reply, so a request that changes something is never sent twice.
 */
export class Recording {
  /** Takes the place of the socket. Destroying it leaves the socket open. */
  stream: Duplex;
  private chunks: Buffer[] | undefined = [];
  private size = 0;

  constructor(private readonly socket: Socket) {
    this.stream = this.open((bytes) => socket.write(bytes));
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('end', () => this.stream.push(null));
    socket.on('error', (error) => this.stream.destroy(error));
    if (socket.destroyed) this.stream.destroy(socket.errored ?? undefined);
  }

  get received(): Buffer {
    return Buffer.concat(this.chunks ?? []);
  }

  /** A stream that gives `start` in place of what has arrived, then the rest. What is written to it is dropped. */
  replay(start: Buffer): Duplex {
    this.stream = this.open(() => {});
    this.stream.push(start);
    if (this.socket.destroyed || this.socket.readableEnded) this.stream.push(null);
    return this.stream;
  }

  stop(): void {
    this.chunks = undefined;
  }

  private open(send: (bytes: Buffer) => void): Duplex {
    const stream = new Duplex({
      read: () => this.socket.resume(),
      writev: (parts, done) => {
        send(Buffer.concat(parts.map(({ chunk }) => chunk as Buffer)));
        done();
      },
    });
    return stream.on('error', () => {});
  }

  private receive(chunk: Buffer): void {
    this.chunks?.push(chunk);
    this.size += chunk.length;
    if (this.chunks && this.size > MAX_RECORDED_BYTES) this.socket.destroy(headersTooLarge());
    else if (!this.stream.push(chunk)) this.socket.pause();
  }
}
