import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../core/duration';
import { Refusal } from '../../core/errors';

/** How long a visitor waits for a fresh value before getting the old one. The driver would wait for half a minute. */
const PATIENCE_MS = 1.5 * SECOND;
/** How long a visitor waits if there is no old value to show. */
const FIRST_PATIENCE_MS = 10 * SECOND;

/** A value that is read at most once in `freshMs`, however many ask, and that outlasts a failure to read it again. */
export class Cached<Value> {
  private last: { value: Value } | undefined;
  private triedAt = -Infinity;
  private isStale = false;
  private generation = 0;
  private reading: { patience: Promise<void>; generation: number } | undefined;

  constructor(
    private readonly freshMs: number,
    private readonly read: () => Promise<Value>,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** The next to ask gets a value that was read after this call, if the database answers. */
  expire(): void {
    this.generation++;
    this.triedAt = -Infinity;
  }

  /** Whether the next `get` will start a read. */
  get isDue(): boolean {
    return performance.now() - this.triedAt >= this.freshMs && this.reading?.generation !== this.generation;
  }

  async get(): Promise<{ value: Value; isStale: boolean }> {
    if (this.isDue) this.start();
    await this.reading?.patience;
    if (!this.last) throw new Refusal('unavailable', 'The status cannot be read just now');
    return { value: this.last.value, isStale: this.isStale };
  }

  private start(): void {
    const { generation } = this;
    const isCurrent = (): boolean => this.reading === reading;
    const finish = (isStale: boolean): void => {
      this.isStale = isStale;
      this.reading = undefined;
      if (generation === this.generation) this.triedAt = performance.now();
    };
    const done = this.read().then(
      (value) => {
        if (isCurrent() || !this.last) this.last = { value };
        if (isCurrent()) finish(false);
      },
      (error: unknown) => {
        if (!this.isStale) this.onError(error);
        if (isCurrent()) finish(true);
      },
    );
    const overdue = sleep(this.last ? PATIENCE_MS : FIRST_PATIENCE_MS, undefined, { ref: false }).then(() => {
      if (isCurrent()) this.isStale = true;
    });
    const reading = { patience: Promise.race([done, overdue]), generation };
    this.reading = reading;
  }
}
