import type { Store } from '../store';

export interface Step {
  /** The format that the database has once the step is done. The first step's is 2. */
  to: number;
  /** What it does, for the console: "Pack the checks". */
  title: string;
  /**
   * A step that is cut short is run again from its start, so it must pass over what it has converted already.
   * `signal` aborts if another server has taken over: a step that loops calls `throwIfAborted` before each batch.
   */
  run(store: Store, signal: AbortSignal): Promise<void>;
}

/** In order. The last one leads to FORMAT_VERSION. A step that has been released is never changed. */
export const STEPS: readonly Step[] = [
  // All data of format 1 is valid as it is. The new number keeps the first release out, which would misread the rest.
  {
    to: 2,
    title: 'Allow sealed secrets, packed changes of state and other stores of files',
    run: async () => {},
  },
];
