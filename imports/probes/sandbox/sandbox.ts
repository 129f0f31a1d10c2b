// Users' regular expressions and JSONata run in other processes, within limits of time and memory.
import { formatDuration } from '../../core/duration';
import { quote } from '../../core/text';
import type { Deadline } from '../deadline';
import { explain, Failure } from '../failure';
import type { ProbeContext } from '../probe';
import { Lane, MEMORY_LIMIT_MB, type Evaluation, type Job } from './lane';

const TIME_LIMIT_MS = 1000;
/** Nearly every job ends within this time. One that does not starts over in a slower lane. */
const QUICK_LIMIT_MS = 50;
const MAX_REMEMBERED = 10_000;

type Pace = 'quick' | 'slow' | 'runaway';

/** A job waits only behind its like, so one that runs away holds up none that end. */
const lanes: Record<Pace, Lane[]> = {
  quick: [new Lane(QUICK_LIMIT_MS), new Lane(QUICK_LIMIT_MS)],
  slow: [new Lane(TIME_LIMIT_MS)],
  runaway: [new Lane(TIME_LIMIT_MS)],
};

/** How each source fared the last time, unless it was quick. */
const paces = new Map<string, Pace>();

function paceOf({ source }: Job): Pace {
  return paces.get(source) ?? 'quick';
}

function remember({ source }: Job, pace: Pace): void {
  if (paces.size > MAX_REMEMBERED) paces.clear();
  if (pace === 'quick') paces.delete(source);
  else paces.set(source, pace);
}

function overrun({ language, source }: Job, limit: string): Failure {
  const what = language === 'pattern' ? 'pattern' : 'expression';
  return new Failure(
    'expression-limit',
    `The ${what} ${quote(source)} was stopped at its limit of ${limit}`,
    'unknown',
  );
}

/** Gives nothing if the job belongs in another lane. */
async function tryOn(lane: Lane, pace: Pace, job: Job, deadline: Deadline): Promise<Evaluation | undefined> {
  if (deadline.isOver) return { problem: 'error', message: 'the check was over' };
  if (paceOf(job) !== pace) return undefined;
  const {
    evaluation,
    took = 0,
    outOfMemory,
  } = await lane.run(job).catch((error: unknown) => {
    throw explain(error, 'the sandbox');
  });
  if (evaluation) {
    remember(job, took < QUICK_LIMIT_MS ? 'quick' : 'slow');
    return evaluation;
  }
  if (pace === 'quick' && !outOfMemory) {
    if (paceOf(job) === 'quick') remember(job, 'slow');
    return undefined;
  }
  remember(job, 'runaway');
  throw overrun(job, outOfMemory ? `${MEMORY_LIMIT_MB} MB` : formatDuration(TIME_LIMIT_MS));
}

export async function evaluate(job: Job, { deadline }: ProbeContext): Promise<Evaluation> {
  deadline.waitingFor('expression-limit', `${quote(job.source)} could not be evaluated`, 'unknown');
  for (;;) {
    const pace = paceOf(job);
    const lane = lanes[pace].reduce((best, each) => (each.waiting < best.waiting ? each : best));
    const evaluation = await lane.enqueue(() => tryOn(lane, pace, job, deadline));
    if (evaluation) return evaluation;
  }
}
