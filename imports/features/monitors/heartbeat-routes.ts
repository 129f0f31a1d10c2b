// The URLs that jobs call: Healthchecks' /ping/TOKEN and Uptime Kuma's /api/push/TOKEN.
import type { Request, Response, Router } from 'express';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { countCall, toRefusal } from '../../api/gate';
import type { Services } from '../../api/services';
import { ERROR_STATUS, Refusal } from '../../core/errors';
import { shorten } from '../../core/text';
import { storeBeat } from '../../engine/checking/heartbeats';
import { keepOpen } from '../../http/body';
import { bodyOf } from '../../http/guarded';
import { queryOf } from '../../http/request';
import type { Beat } from '../../probes/heartbeat/rules';

const KEPT_BODY_BYTES = 10_000;
const BEATS_PER_SECOND = 20;

const limiter = new RateLimiterMemory({ points: BEATS_PER_SECOND, duration: 1 });

type Report = Omit<Beat, 'at'>;

/** A job may send its whole log. Keep the start, and answer without waiting for the rest. */
async function startOfBody(request: Request, response: Response): Promise<string> {
  let kept = Buffer.alloc(0);
  for await (const chunk of bodyOf(request)) {
    kept = Buffer.concat([kept, chunk]).subarray(0, KEPT_BODY_BYTES);
    if (kept.length < KEPT_BODY_BYTES) continue;
    keepOpen(response);
    break;
  }
  return kept.toString().trim();
}

function readSignal(signal = '0'): Pick<Beat, 'kind' | 'exitCode'> {
  if (signal === 'start' || signal === 'log') return { kind: signal };
  if (signal === 'fail') return { kind: 'failure' };
  if (!/^\d+$/.test(signal)) throw new Refusal('not-found', 'not found');
  if (Number(signal) > 255) throw new Refusal('invalid', 'an exit code is at most 255');
  return Number(signal) === 0 ? { kind: 'success' } : { kind: 'failure', exitCode: Number(signal) };
}

async function readPing(request: Request, response: Response): Promise<Report> {
  const signal = readSignal(request.params.signal as string | undefined);
  return {
    ...signal,
    runId: queryOf(request).get('rid')?.slice(0, 100),
    message: await startOfBody(request, response),
  };
}

async function readPush(request: Request): Promise<Report> {
  const query = queryOf(request);
  const duration = Number.parseFloat(query.get('ping') ?? '');
  return {
    kind: (query.get('status') || 'up') === 'up' ? 'success' : 'failure',
    message: shorten(query.get('msg') ?? '', 1000),
    duration: duration >= 0 && Number.isFinite(duration) ? duration : undefined,
  };
}

export function serveHeartbeats(router: Router, services: Services): void {
  function route(
    read: (request: Request, response: Response) => Promise<Report>,
    answer: (response: Response, problem?: string) => void,
  ) {
    return async (request: Request, response: Response): Promise<void> => {
      response.set('cache-control', 'no-store');
      try {
        const token = String(request.params.token).slice(0, 200);
        await countCall(limiter, token, () => `more than ${BEATS_PER_SECOND} calls a second`);
        const report = await read(request, response);
        if (!(await storeBeat(services.store, token, { ...report, at: new Date() })))
          throw new Refusal('not-found', 'not found');
        answer(response);
      } catch (error) {
        // The path holds the token, so it stays out of the log.
        const { code, message } = toRefusal(error, 'heartbeat', services);
        answer(response.status(ERROR_STATUS[code]), message);
      }
    };
  }
  router.all(
    '/ping/:token{/:signal}',
    route(readPing, (response, problem) => response.type('text').send(problem ?? 'OK')),
  );
  router.all(
    '/api/push/:token',
    route(readPush, (response, msg) => response.json(msg ? { ok: false, msg } : { ok: true })),
  );
}
