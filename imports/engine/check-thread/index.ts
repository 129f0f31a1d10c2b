// Checks run in a thread of their own. So they have a second core, a request's work never counts as a target's
// time, and they escape the hooks that `AsyncLocalStorage` puts on every promise of the main thread.
import { Worker } from 'node:worker_threads';
import type { Check } from '../../core/check';
import { SECOND } from '../../core/duration';
import type { Log } from '../../core/log';
import { keepTrace } from '../../probes/evidence';
import type { NetworkSettings } from '../../probes/network/network';
import {
  PULSE,
  WAITING,
  type Job,
  type Orders,
  type PolledConfig,
  type Result,
  type Setup,
} from './messages';

/** More wait in the scheduler, which puts them in order and knows how late they are. */
const MAX_WAITING_WEIGHT = 64;
/** Pulses are counted, not timed, so that a freeze of the whole process is not held against the thread. */
const MAX_MISSED_PULSES = 10;
const PULSE_EVERY_MS = 2 * SECOND;
const REST_AFTER_END_MS = SECOND;
const ENDED = "Perseid's thread for checks had to be restarted, so the check says nothing";

interface Question {
  config: PolledConfig;
  settle: (check: Check) => void;
}

/** One life of the thread. */
class Thread {
  readonly counters = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  readonly worker: Worker;
  /** Not a Map, whose outgrown tables would keep each result alive until the next full collection. */
  private readonly unanswered: (Question | undefined)[] = [];
  private readonly freePlaces: number[] = [];
  private readonly keys = new WeakMap<PolledConfig, number>();
  private readonly orders: Orders = { jobs: [], forgotten: [] };
  /** An edit makes a new config. One with an unanswered check is held in `unanswered`, so it is not forgotten early. */
  private readonly unused = new FinalizationRegistry<number>((key) => this.orders.forgotten.push(key));
  private lastKey = 0;

  constructor(program: string, network: NetworkSettings, pulseEveryMs: number) {
    const workerData: Setup = { network, pulseEveryMs, counters: this.counters };
    this.worker = new Worker(program, { eval: true, workerData });
    this.worker.on('message', (results: Result[]) => {
      for (const [place, check, trace] of results) this.answer(place, keepTrace(check, trace));
    });
  }

  check(config: PolledConfig, weight: number): Promise<Check> {
    const place = this.freePlaces.pop() ?? this.unanswered.length;
    Atomics.add(this.counters, WAITING, weight);
    if (this.orders.jobs.push(this.jobFor(place, weight, config)) === 1) process.nextTick(() => this.send());
    return new Promise((settle) => (this.unanswered[place] = { config, settle }));
  }

  giveUp(): void {
    const verdict = { state: 'unknown', code: 'own-fault', reason: ENDED } as const;
    for (const place of this.unanswered.keys())
      this.answer(place, { ...verdict, fired: new Date(), duration: 0, phases: {} });
  }

  private jobFor(place: number, weight: number, config: PolledConfig): Job {
    const key = this.keys.get(config);
    if (key !== undefined) return [place, weight, key];
    this.keys.set(config, ++this.lastKey);
    this.unused.register(config, this.lastKey);
    return [place, weight, this.lastKey, config];
  }

  private send(): void {
    this.worker.postMessage(this.orders);
    this.orders.jobs.length = this.orders.forgotten.length = 0;
  }

  private answer(place: number, check: Check): void {
    this.unanswered[place]?.settle(check);
    this.unanswered[place] = undefined;
    this.freePlaces.push(place);
  }
}

/** Makes checks in another thread, and replaces that thread if it crashes or hangs. */
export class CheckThread {
  private thread: Thread | undefined;
  private restart: NodeJS.Timeout | undefined;
  private isStopped = false;

  /** `program` is the bundled text of worker.ts. */
  constructor(
    private readonly program: string,
    private readonly network: NetworkSettings,
    private readonly log: Log,
    private readonly pulseEveryMs = PULSE_EVERY_MS,
  ) {
    this.start();
  }

  /** The weight of the checks that may be given to it now. */
  room(): number {
    return this.thread ? MAX_WAITING_WEIGHT - Atomics.load(this.thread.counters, WAITING) : 0;
  }

  /** Only while there is room. */
  check(config: PolledConfig, weight: number): Promise<Check> {
    return (this.thread as Thread).check(config, weight);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.restart);
    await this.thread?.worker.terminate();
  }

  private start(): void {
    const thread = (this.thread = new Thread(this.program, this.network, this.pulseEveryMs));
    const watch = this.watchPulse(thread);
    thread.worker.on('error', (error) => this.log.error({ err: error }, 'The thread for checks crashed'));
    thread.worker.on('exit', () => {
      clearInterval(watch);
      this.thread = undefined;
      thread.giveUp();
      if (!this.isStopped) this.restart = setTimeout(() => this.start(), REST_AFTER_END_MS);
    });
  }

  private watchPulse({ counters, worker }: Thread): NodeJS.Timeout {
    let missed = 0;
    return setInterval(() => {
      missed = Atomics.exchange(counters, PULSE, 0) > 0 ? 0 : missed + 1;
      if (missed !== MAX_MISSED_PULSES) return;
      this.log.error({}, 'The thread for checks hangs');
      void worker.terminate();
    }, this.pulseEveryMs);
  }
}
