import type { Phase, Phases } from '../core/check';
import type { ProbeContext } from './probe';

/** Adds to a phase of the check, and of the connection that it is at. */
export function addTime({ trace }: ProbeContext, phase: Phase, milliseconds: number): void {
  trace.phases[phase] = (trace.phases[phase] ?? 0) + milliseconds;
  const hop = trace.hops?.at(-1);
  if (hop) hop.phases[phase] = (hop.phases[phase] ?? 0) + milliseconds;
}

/** Adds the time that `work` takes to a phase of the check, also if it fails or runs out of time. */
export async function timed<Result>(
  context: ProbeContext,
  phase: Phase,
  work: () => Promise<Result>,
): Promise<Result> {
  let started: number | undefined = performance.now();
  const stop = (): void => {
    if (started === undefined) return;
    addTime(context, phase, performance.now() - started);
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
