// The text of this file is the program of a child process. lane.ts sends JSONata's source along with
// it, because under Meteor there is no node_modules to load from.
const vm = require('node:vm');

/** Runs inside the context, so it can use nothing else from this file. */
function defineRun(jsonata) {
  const MAX_RESULT_LENGTH = 100_000;

  function copy(result) {
    const json = JSON.stringify(result);
    if (json === undefined) return {};
    if (json.length > MAX_RESULT_LENGTH) throw new Error('the result is larger than 100 KB');
    return { value: JSON.parse(json) };
  }

  function evaluate({ language, source, text }) {
    if (language === 'pattern') {
      const match = new RegExp(source).exec(text);
      return { value: match ? (match[1] ?? match[0]) : undefined };
    }
    let document;
    try {
      document = JSON.parse(text);
    } catch {
      return { problem: 'not-json' };
    }
    return jsonata(source).evaluate(document).then(copy);
  }

  return (slot) =>
    Promise.resolve(slot.job)
      .then(evaluate)
      .catch((error) => ({ problem: 'error', message: String(error.message) }))
      .then((evaluation) => (slot.evaluation = evaluation));
}

process.once('message', (jsonataSource) => {
  // With promises run as part of the script, its timeout covers JSONata, which is asynchronous.
  const context = vm.createContext({ global: { Buffer } }, { microtaskMode: 'afterEvaluate' });
  // A context's globals are slow to reach, so the busy ones are made local.
  context.run = vm.runInContext(
    `((Array, Object, Promise, Symbol, Number, Math, JSON, isNaN, isFinite, undefined) => {
      const exports = {}, module = { exports };
      ${jsonataSource}
      ;return (${defineRun})(module.exports);
    })(Array, Object, Promise, Symbol, Number, Math, JSON, isNaN, isFinite)`,
    context,
  );
  const script = new vm.Script('run(slot)');

  process.on('message', ({ job, timeout }) => {
    const started = performance.now();
    const slot = (context.slot = { job });
    try {
      script.runInContext(context, { timeout });
    } catch {
      // Out of time, which the missing evaluation says.
    }
    context.slot = undefined;
    process.send({ evaluation: slot.evaluation, took: performance.now() - started });
  });
  process.send({});
});
