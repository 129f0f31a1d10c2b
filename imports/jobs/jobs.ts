import type { Log } from '../core/log';
import type { Idleness } from './idleness';
import { Loop, type Round } from './loop';
import { JOBS, type Duty, type Job } from './table';

/** Short, since a duty can pass to this server at any time, and asking whether it has costs no query. */
const OFF_DUTY_PAUSE_MS = 500;

type JobKey = keyof typeof JOBS;

/** What to run, by the keys of the table of jobs. */
export type Work = Partial<Record<JobKey, Round>>;

interface JobsDeps {
  log: Log;
  idleness: Idleness;
  holdings: { isOnDuty(duty: Duty): boolean };
}

/** Runs jobs at the pace, and under the duty, that the table gives them. Each has its own loop, so none waits for another. */
export class Jobs {
  private readonly loops = new Map<JobKey, Loop>();

  constructor(private readonly deps: JobsDeps) {}

  /** Gives a function that stops them, and waits for the rounds under way. */
  start(work: Work): () => Promise<void> {
    const { log, idleness, holdings } = this.deps;
    const loops = (Object.entries(work) as [JobKey, Round][]).map(([key, round]) => {
      const job: Job = JOBS[key];
      const onDuty: Round = async () =>
        !job.duty || holdings.isOnDuty(job.duty) ? round() : OFF_DUTY_PAUSE_MS;
      const loop = new Loop(job, log, onDuty, idleness);
      this.loops.set(key, loop);
      loop.wake();
      return loop;
    });
    return async () => void (await Promise.all(loops.map((loop) => loop.stop())));
  }

  wake(key: JobKey): void {
    this.loops.get(key)?.wake();
  }

  isFailing(key: JobKey): boolean {
    return this.loops.get(key)?.isFailing ?? false;
  }
}
