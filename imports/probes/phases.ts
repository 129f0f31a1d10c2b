import type { Phase, Phases } from '../core/check';
import type { ProbeContext } from './probe';

/** Adds the time that `work` takes to a phase of the check, also if it fails or runs out of time. */
export async function timed<Result>(
  context: ProbeContext,
  phase: Phase,
  work: () => Promise<Result>,
): Promise<Result> {
  let started: number | undefined = performance.now();
  const stop = (): void => {
    if (started === undefined) return;
    context.trace.phases[phase] = (context.trace.phases[phase] ?? 0) + performance.now() - started;
    started = undefined;
  };
  context.deadline.defer(stop);
  try {
    return await work();
  } finally {
    stop();
  }
}

export function totalOf(phases: Phases): number {
  return Object.values(phases).reduce((sum, each) => sum + each, 0);
}
