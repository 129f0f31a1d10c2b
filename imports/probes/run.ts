import { down, PHASES, up, type Check, type Phases, type Verdict } from '../core/check';
import { formatDuration } from '../core/duration';
import { oncePer } from '../core/memo';
import type { MonitorConfig, PolledConfig, Polling } from '../core/monitor';
import { isAnyLost, listSecrets, LOST } from '../core/secrets';
import { oneLine, shorten } from '../core/text';
import { Deadline } from './deadline';
import { keepTrace } from './evidence';
import { explain, Failure } from './failure';
import { monitorTypes } from './monitors';
import { excerpt } from './network/echoes';
import type { Network } from './network/network';
import type { Probe, Trace } from './probe';
import type { Stalls } from './stalls';

const MAX_REASON_LENGTH = 400;
/** Verdicts that a stall of our own could have caused. A server hangs up on a client that keeps it waiting. */
const DEPENDS_ON_TIME =
  /timeout$|^slow$|^assertion-duration$|^connection-(reset|closed)$|^tls-handshake$|^ping-/;
const STALL_SHARE = 0.25;
const FROZEN_MS = 5000;
/** Failures on the way, after which nobody knows whether the target would have answered. */
const TARGET_UNTRIED = /^(proxy|oauth)(-timeout)?$/;

export interface CheckEnvironment {
  network: Network;
  stalls: Stalls;
}

export function isPolled(config: MonitorConfig): config is PolledConfig {
  return 'observe' in monitorTypes.get(config.type);
}

function round(milliseconds: number): number {
  return Math.round(milliseconds * 10) / 10;
}

function roundPhases(phases: Phases): Phases {
  const rounded: Phases = {};
  for (const phase of PHASES) rounded[phase] = round(phases[phase] ?? 0);
  return rounded;
}

/** An edit makes a new config, so each is searched only once. */
const secretsOf = oncePer((config: MonitorConfig) =>
  listSecrets(monitorTypes.get(config.type).fields, config),
);

function applySlow(verdict: Verdict, duration: number, { slow, invert }: Polling): Verdict {
  if (verdict.state !== 'up' || invert || slow === undefined || duration <= slow) return verdict;
  const reason = `Took ${formatDuration(duration)}, more than the ${formatDuration(slow)} that counts as slow`;
  return { ...verdict, state: 'degraded', code: 'slow', reason };
}

function excuseStall(verdict: Verdict, elapsed: number, stalled: number, { slow = 0 }: Polling): Verdict {
  const madeSlow = verdict.code === 'slow' && (verdict.duration ?? elapsed) - stalled <= slow;
  // After a freeze, even a check that passed has a duration that is not the target's.
  const isSpoilt = madeSlow || (stalled > FROZEN_MS && verdict.state !== 'down');
  if (!isSpoilt && (stalled <= elapsed * STALL_SHARE || !DEPENDS_ON_TIME.test(verdict.code))) return verdict;
  const reason = `Perseid itself was held up for ${formatDuration(stalled)}, so the check says nothing`;
  return { state: 'unknown', code: 'own-stall', reason };
}

function applyInvert(verdict: Verdict, { invert }: Polling): Verdict {
  if (!invert || verdict.state === 'unknown') return verdict;
  if (TARGET_UNTRIED.test(verdict.code)) return { ...verdict, state: 'unknown' };
  if (verdict.state === 'down') return { ...verdict, ...up(`Fails, as it should: ${verdict.reason}`) };
  return { ...verdict, ...down('inverted', `Answers, though it should not: ${verdict.reason}`) };
}

/** Runs one check to its verdict. It never throws, and leaves nothing open. */
export async function runCheck(config: PolledConfig, { network, stalls }: CheckEnvironment): Promise<Check> {
  const type = monitorTypes.get(config.type);
  const probe = type as typeof type & Probe;
  const trace: Trace = { phases: {}, hops: [], secrets: [...secretsOf(config)] };
  const [fired, started, endWatch] = [new Date(), performance.now(), stalls.watch()];
  const deadline = new Deadline(config.timeout);

  let verdict: Verdict;
  try {
    if (isAnyLost(trace.secrets)) throw new Failure('secret-lost', LOST, 'unknown');
    verdict = probe.judge(
      config,
      await deadline.run(() => probe.observe(config, { network, deadline, trace })),
    );
  } catch (error) {
    const failed = explain(error, probe.target(config)).verdict;
    verdict = { ...failed, reason: (trace.prefix ?? '') + failed.reason };
  }

  const elapsed = performance.now() - started;
  const duration = verdict.duration ?? elapsed;
  verdict = applyInvert(
    excuseStall(applySlow(verdict, duration, config), elapsed, endWatch(), config),
    config,
  );
  // Field by field, since spreading objects of many shapes is slow enough to show at this rate.
  const check: Check = {
    state: verdict.state,
    code: verdict.code,
    reason: shorten(oneLine(excerpt(verdict.reason, trace.secrets)), MAX_REASON_LENGTH),
    fired,
    duration: round(duration),
    phases: roundPhases(trace.phases),
  };
  const expected = verdict.expected ?? trace.expected;
  if (expected !== undefined) check.expected = expected;
  if (verdict.status !== undefined) check.status = verdict.status;
  if (trace.certificate) check.certificate = trace.certificate;
  return keepTrace(check, trace);
}
