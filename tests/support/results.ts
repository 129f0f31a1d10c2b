const VERDICTS = {
  up: { code: 'ok', reason: 'Replied 200' },
  degraded: { code: 'slow', reason: 'Took 3 s' },
  down: { code: 'status', reason: 'Replied 500' },
  unknown: { code: 'own-fault', reason: 'Out of file descriptors' },
};

/** A check as a probe would give it. */
export function result(state, fired = Date.now(), changes = {}) {
  return { state, ...VERDICTS[state], fired: new Date(fired), duration: 5, phases: {}, ...changes };
}
