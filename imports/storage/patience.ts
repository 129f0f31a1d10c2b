import type { Readable } from 'node:stream';
import { SECOND } from '../core/duration';

/** Gives up on a transfer that stands still, however long one that moves may take. */
export class Patience {
  private readonly controller = new AbortController();
  private timer?: NodeJS.Timeout;

  constructor(private readonly silenceMs: number) {}

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  abort(reason: unknown): void {
    this.controller.abort(reason);
  }

  private silence(): Error {
    return new Error(`It was silent for ${this.silenceMs / SECOND} s`);
  }

  /** `work` must end when `signal` aborts. If it fails, that aborts whatever else belongs to it. */
  async wait<Result>(work: Promise<Result>): Promise<Result> {
    this.timer = setTimeout(() => this.abort(this.silence()), this.silenceMs);
    try {
      return await work;
    } catch (error) {
      this.abort(error);
      throw this.signal.reason;
    } finally {
      clearTimeout(this.timer);
      this.timer = undefined;
    }
  }

  /** Each piece that is taken from `source` starts the wait afresh. */
  async *noticing(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const data of source) {
      this.timer?.refresh();
      yield data;
    }
  }

  /** Counts only the time in which the reader waits, not that in which it pauses. */
  async *reading(stream: Readable): AsyncGenerator<Buffer> {
    this.signal.addEventListener('abort', () => stream.destroy());
    const pieces = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    try {
      for (let next; !(next = await this.wait(pieces.next())).done;) yield next.value;
    } finally {
      stream.destroy();
    }
  }
}
