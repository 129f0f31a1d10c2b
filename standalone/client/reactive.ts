// As much of Tracker as the app uses: computations that run again when a value that they read has changed.

export interface Computation {
  stop(): void;
}

let current: (() => void) | undefined;

export function autorun(work: () => void): Computation {
  let stopped = false;
  function run(): void {
    if (stopped) return;
    const outer = current;
    current = run;
    try {
      work();
    } finally {
      current = outer;
    }
  }
  run();
  return { stop: () => void (stopped = true) };
}

export class Reactive<Value> {
  private readonly readers = new Set<() => void>();

  constructor(private value: Value) {}

  get(): Value {
    if (current) this.readers.add(current);
    return this.value;
  }

  set(value: Value): void {
    if (value === this.value) return;
    this.value = value;
    for (const reader of this.readers) queueMicrotask(reader);
    this.readers.clear();
  }
}
