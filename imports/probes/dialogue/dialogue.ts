// Taking turns on a socket, for the types of check that speak a protocol of lines or bytes themselves.
import type { Socket } from 'node:net';
import { quote } from '../../core/text';
import { explain, Failure } from '../failure';
import { awaitReply, peerName, type Endpoint } from '../network/connect';
import { quoteSafely } from '../network/echoes';
import { timed } from '../phases';
import type { ProbeContext } from '../probe';

const MAX_DIALOGUE_BYTES = 64 * 1024;
export const DIALOGUE_LIMIT = `${MAX_DIALOGUE_BYTES / 1024} KB`;

const LINE_FEED = 0x0a;
const SOCKET_EVENTS = ['readable', 'end', 'close'];

export class Dialogue {
  readonly peer: string;
  /** What has arrived and has not been taken yet. */
  unread: Buffer = Buffer.alloc(0);
  private received = 0;
  private awaited = 'reply';

  constructor(
    readonly socket: Socket,
    endpoint: Endpoint,
    private readonly context: ProbeContext,
  ) {
    this.peer = peerName(endpoint);
  }

  /** Names what the peer owes next, such as "SMTP greeting", for any failure until then. */
  expect(what: string): void {
    this.awaited = what;
    awaitReply(this.context, what);
  }

  /** Sends a command as one line, and expects a reply to its `name`. */
  command(line: string, name = line): void {
    this.expect(`reply to ${name}`);
    this.socket.write(`${line}\r\n`);
  }

  /** Adds to `unread`, or says why nothing more will come. */
  async receive(): Promise<'more' | 'closed' | 'limit'> {
    const { socket } = this;
    while (this.received < MAX_DIALOGUE_BYTES) {
      const chunk = socket.read() as Buffer | null;
      if (chunk) {
        this.unread = Buffer.concat([this.unread, chunk.subarray(0, MAX_DIALOGUE_BYTES - this.received)]);
        this.received += chunk.length;
        return 'more';
      }
      if (socket.errored) throw explain(socket.errored, this.peer);
      if (socket.readableEnded || socket.destroyed) return 'closed';
      await timed(this.context, this.received === 0 ? 'firstByte' : 'transfer', () => this.nextEvent());
    }
    return 'limit';
  }

  async readBytes(count: number): Promise<Buffer> {
    while (this.unread.length < count) await this.demandMore();
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return bytes;
  }

  /** The next line, without its ending, which may be a bare line feed. */
  async readLine(): Promise<string> {
    while (!this.unread.includes(LINE_FEED)) await this.demandMore();
    const bytes = await this.readBytes(this.unread.indexOf(LINE_FEED) + 1);
    return bytes.toString().replace(/\r?\n$/, '');
  }

  /** The failure for text that does not belong to the protocol. */
  foreign(text: string): Failure {
    return new Failure(
      'wrong-protocol',
      `${this.peer} sent ${quotePeer(text, this.context)} in place of the ${this.awaited}`,
    );
  }

  private async demandMore(): Promise<void> {
    const outcome = await this.receive();
    if (outcome === 'more') return;
    if (outcome === 'limit') {
      throw new Failure(
        'reply-too-large',
        `${this.peer} sent ${DIALOGUE_LIMIT} without ending the ${this.awaited}`,
      );
    }
    const seen =
      this.unread.length > 0 ? `, after sending ${quotePeer(this.unread.toString(), this.context)}` : '';
    throw new Failure(
      'connection-closed',
      `${this.peer} closed the connection before the ${this.awaited}${seen}`,
    );
  }

  /** Listens only while waiting, so that the socket can be handed to TLS between two turns. */
  private nextEvent(): Promise<void> {
    return new Promise((settle) => {
      const wake = (): void => {
        for (const event of SOCKET_EVENTS) this.socket.off(event, wake);
        settle();
      };
      for (const event of SOCKET_EVENTS) this.socket.on(event, wake);
    });
  }
}

/** What a peer sent, for a reason. */
export function quotePeer(text: string, { trace }: ProbeContext): string {
  const quoted = quoteSafely(text, trace.secrets);
  return quoted === quote('') ? 'nothing printable' : quoted;
}
