import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { headersTooLarge, MAX_HEADER_BYTES } from './message';
import { StandIn } from '../../patches/undici-socket';

/** Room for the largest headers, interim replies, and the start of a body that came along with them. */
const MAX_RECORDED_BYTES = 4 * MAX_HEADER_BYTES;

/** Gives a second parser what a socket receives. What is written to it is dropped. */
class Replay extends Duplex {
  constructor(private readonly socket: Socket) {
    super();
    this.on('error', () => {});
  }

  override _read(): void {
    this.socket.resume();
  }

  override _write(_chunk: Buffer, _encoding: string, done: () => void): void {
    done();
  }

  feed(chunk: Buffer): void {
    if (!this.push(chunk)) this.socket.pause();
  }

  finish(): void {
    this.push(null);
  }
}

/**
 * Stands between a socket and a parser, and keeps what has arrived. If the parser gives up, another
 * can read the same reply, so a request that changes something is never sent twice.
 */
export class Recording {
  readonly standIn: StandIn;
  private reader: StandIn | Replay;
  private chunks: Buffer[] | undefined = [];
  private size = 0;

  constructor(private readonly socket: Socket) {
    this.reader = this.standIn = new StandIn(socket);
    // A SOCKS tunnel is handed over paused.
    socket.on('data', (chunk: Buffer) => this.receive(chunk)).resume();
    socket.on('end', () => this.reader.finish());
    socket.on('error', (error) => this.reader.destroy(error));
    if (socket.destroyed) this.reader.destroy(socket.errored ?? undefined);
  }

  get received(): Buffer {
    return Buffer.concat(this.chunks ?? []);
  }

  /** A stream that gives `start` in place of what has arrived, then the rest. */
  replay(start: Buffer): Duplex {
    const replay = (this.reader = new Replay(this.socket));
    replay.push(start);
    if (this.socket.destroyed || this.socket.readableEnded) replay.finish();
    return replay;
  }

  stop(): void {
    this.chunks = undefined;
  }

  close(): void {
    this.reader.destroy();
  }

  private receive(chunk: Buffer): void {
    this.chunks?.push(chunk);
    this.size += chunk.length;
    if (this.chunks && this.size > MAX_RECORDED_BYTES) this.socket.destroy(headersTooLarge());
    else this.reader.feed(chunk);
  }
}
